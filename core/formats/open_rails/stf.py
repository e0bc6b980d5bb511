"""The bracketed text format of Open Rails, with its comments and includes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ... import limits
from ...errors import InputError, quoted
from ..files import read_text

_TOKEN = re.compile(r'"((?:\\.|[^"\\])*)"?|([()])|([^\x00- ()"]+)', re.DOTALL)
_ESCAPES = {"n": "\n", "t": "\t"}


@dataclass
class Block:
    """`name ( items )`, with the name in lower case and also as `spelt`. An item is a word or a block."""

    name: str
    place: str = ""
    items: list["str | Block"] = field(default_factory=list)
    spelt: str = ""
    is_used: bool = False

    @property
    def blocks(self) -> list["Block"]:
        return [item for item in self.items if isinstance(item, Block)]

    @property
    def words(self) -> list[str]:
        return [item for item in self.items if isinstance(item, str)]

    def all(self, *path: str) -> list["Block"]:
        found = [self]
        for names in path:
            wanted = names.lower().split("|")
            found = [item for block in found for item in block.blocks if item.name in wanted]
        return found

    def last(self, *path: str) -> "Block | None":
        """A later value replaces an earlier one."""
        return next(reversed(self.all(*path)), None)


@dataclass(frozen=True)
class _Token:
    text: str
    place: str
    bare: bool

    def is_(self, text: str) -> bool:
        return self.bare and self.text.lower() == text


def find_ignoring_case(folder: Path, relative: str) -> Path | None:
    """As Windows would find it."""
    for part in re.split(r"[\\/]+", relative.strip()):
        try:
            if not (folder / part).exists():
                part = next(entry.name for entry in sorted(folder.iterdir()) if entry.name.lower() == part.lower())
        except (OSError, ValueError, StopIteration):
            return None
        folder = folder / part
    return folder


def read_stf(path: Path, warnings: list[str]) -> Block:
    stack = [Block("")]
    for token in _Reader(warnings).tokens(path, ()):
        block = stack[-1]
        if token.is_("("):
            name = block.items.pop() if block.items and isinstance(block.items[-1], str) else ""
            stack.append(Block(str(name).lower(), token.place, spelt=str(name)))
            block.items.append(stack[-1])
            if len(stack) > limits.NESTING:
                raise InputError(f"brackets are nested deeper than {limits.NESTING}", token.place)
        elif not token.is_(")"):
            block.items.append(token.text)
        elif len(stack) > 1:
            stack.pop()
        else:
            warnings.append(f"{token.place}: a bracket closes that was never opened.")
    if len(stack) > 2 and stack[-1].words and not stack[-1].items[1:]:
        raise InputError(f"the file breaks off inside {stack[-1].name}", stack[-1].place)
    if len(stack) > 1:
        warnings.append(f"{stack[-1].place}: a bracket is never closed.")
    return stack[0]


class _Reader:
    def __init__(self, warnings: list[str]) -> None:
        self._warnings, self._files, self._characters = warnings, 0, 0

    def tokens(self, path: Path, including: tuple[Path, ...]) -> Iterator[_Token]:
        """Without comments, and with includes spliced in."""
        raw = self._raw(path)
        pending: _Token | None = None
        while token := pending or next(raw, None):
            pending = None
            if token.is_("comment") or token.is_("skip") or (token.bare and token.text[0] in "#_"):
                pending = _skip_item(raw)
            elif token.is_("include"):
                words = [each.text for each in _until_close(raw) if not (each.is_("(") or each.is_("+"))]
                yield from self._include("".join(words), token.place, path, (*including, path.resolve()))
            else:
                yield token

    def _include(self, name: str, place: str, path: Path, including: tuple[Path, ...]) -> Iterator[_Token]:
        name = re.sub(r"(?i)\[\[samename\]\]", lambda _: path.name, name)
        target = find_ignoring_case(path.parent, name)
        if not target or not target.is_file():
            raise InputError(f"the included file {quoted(name)} is missing", place)
        if target.resolve() in including:
            raise InputError(f"the includes form a cycle: {' → '.join(p.name for p in (*including, target))}", place)
        if len(including) > limits.NESTING:
            raise InputError(f"includes are nested deeper than {limits.NESTING}", place)
        yield from self.tokens(target, including)

    def _raw(self, path: Path) -> Iterator[_Token]:
        header, _, text = read_text(path, limits.DESIGN_FILE_BYTES).partition("\n")
        self._files, self._characters = self._files + 1, self._characters + len(text)
        if self._files > limits.INCLUDES or self._characters > limits.DESIGN_FILE_BYTES:
            raise InputError(
                f"the includes exceed {limits.INCLUDES} files or {limits.DESIGN_FILE_BYTES // 2**20} MB in all"
            )
        if "(" in header and not re.match(r"\s*(comment|skip|#|_)", header, re.IGNORECASE):
            self._warnings.append(
                f"{path.name}, line 1: Open Rails drops a file's first line, so {quoted(header)} is not read."
            )
        line, counted = 2, 0
        for found in _TOKEN.finditer(text):
            line, counted = line + text.count("\n", counted, found.start()), found.start()
            if found[1] is not None and "\n" in found[1] and re.search(r"\)\s+\w+\s*\(", found[1]):
                text_of = "a quotation mark here makes text of the tokens after it, for Open Rails too."
                self._warnings.append(f"{path.name}, line {line}: {text_of}")
            word = found[1] if found[1] is not None else found[0]
            # A single backslash in a path is meant as one, though Open Rails would swallow it.
            word = (
                word.replace("\\\\", "/")
                if re.search(r"\.\w{3}$", word)
                else re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[1]), word)
            )
            yield _Token(word, f"{path.name}, line {line}", found[1] is None)


def _until_close(tokens: Iterator[_Token]) -> Iterator[_Token]:
    for token in tokens:
        if token.is_(")"):
            return
        yield token


def _skip_item(tokens: Iterator[_Token]) -> _Token | None:
    """Drop one item or balanced block. A closing bracket is neither, and is handed back."""
    depth = 0
    for token in tokens:
        depth += token.is_("(") - token.is_(")")
        if depth <= 0:
            return token if depth else None
    return None
