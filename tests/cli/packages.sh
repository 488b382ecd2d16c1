#!/bin/sh
# The script that sees to the Makefile's packages, with stand-ins for the package manager.
. tests/cli/lib.sh

cp "$ROOT/.ci/packages.sh" .
printf 'one  here  program sh\none  wanted  program wanted-tool\ntwo  other  false\n' >packages.txt
mkdir bin
cat >bin/apt-get <<'SCRIPT'
#!/bin/sh
echo "$*" >>log
case $* in *install*) ln -s /bin/true bin/wanted-tool ;; esac
SCRIPT
printf '#!/bin/sh\necho sudo >>log\nexec "$@"\n' >bin/sudo
printf '#!/bin/sh\necho 1000\n' >bin/id
chmod +x bin/*
PATH=$PWD/bin:$PATH

run 1 sh packages.sh check one
err_has 'Missing, by their names in Debian: wanted'
err_lacks other
expect [ ! -e log ]

if [ -f /etc/debian_version ]; then
    run 0 sh packages.sh install one
    out_is 'Installing with sudo apt-get: wanted'
    expect grep -q 'install .* wanted$' log
    expect grep -q sudo log
    rm log
    run 0 sh packages.sh install one
    out_is ''
    expect [ ! -e log ]
fi
