#!/bin/sh
# As root: install the .deb in a new Debian root with no Python, use it on a virtual display, and remove it.
# It needs debootstrap, and takes Debian's packages from wherever this machine does.
set -eu
here=$(dirname "$(readlink -f "$0")")
root=${1:-$here/../../build/debian-root}
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
debootstrap --variant=minbase --include=ca-certificates bookworm "$root" "${DEBIAN_MIRROR:-$mirror}" > /dev/null
cp /etc/apt/apt.conf.d/*prox* "$root/etc/apt/apt.conf.d/" 2> /dev/null || true
cp "$here"/../../dist/crankpin_*.deb "$root/tmp/crankpin.deb"
cp "$here/../smoke.sh" "$root/tmp/"
mount -t proc proc "$root/proc"
trap 'umount "$root/proc"' EXIT
chroot "$root" env -u CRANKPIN_LIBRARY HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 TMPDIR=/tmp sh -eu <<'INSIDE'
export DEBIAN_FRONTEND=noninteractive
apt-get install -qq --no-install-recommends /tmp/crankpin.deb > /dev/null
env -u DISPLAY crankpin report "BR 9F" --output /tmp/with-its-dependencies-alone.pdf
apt-get install -qq --no-install-recommends xvfb xauth shared-mime-info > /dev/null
if command -v python3 python; then exit 1; fi
grep crankpin /usr/share/mime/globs2
xvfb-run -a -s "-screen 0 1366x768x24" sh /tmp/smoke.sh crankpin
sha256sum /root/.local/share/crankpin/library.sqlite > /tmp/library.sum
apt-get purge -qq crankpin > /dev/null
test ! -e /opt/crankpin
sha256sum --check /tmp/library.sum
INSIDE
