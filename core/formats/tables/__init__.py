"""Tables in text files and workbooks, and lines, cards and frictions read from them."""
