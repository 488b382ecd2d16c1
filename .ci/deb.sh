#!/bin/sh
# usage: deb.sh FOLDER VERSION
# Packs what is installed under FOLDER/root as a Debian package, beside FOLDER. $MAINTAINER names who packed it.
set -eu
umask 022
cd "$1"
version=$2
architecture=$(dpkg --print-architecture)

strip --remove-section=.comment root/usr/bin/formic
gzip -9n root/usr/share/man/man1/formic.1
mv root/usr/share/doc/formic/LICENSE root/usr/share/doc/formic/copyright

# dpkg-shlibdeps wants to be in a source package.
mkdir -p debian root/DEBIAN
echo 'Source: formic' >debian/control
depends=$(dpkg-shlibdeps -O root/usr/bin/formic)

cat >root/DEBIAN/control <<CONTROL
Package: formic
Version: $version
Architecture: $architecture
Maintainer: ${MAINTAINER:-Formic <formic@localhost>}
Installed-Size: $(du -sk root/usr | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Recommends: gcc | c-compiler, libc6-dev
Section: devel
Priority: optional
Description: compiler from descriptions of binary formats to typed C decoders
 Formic infers the types of a description of a binary format, decodes files
 with it, and compiles it to C that needs only the C library.
CONTROL
(cd root && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build root "../formic_${version}_$architecture.deb"
