#!/usr/bin/env bash
# Cross-builds the command and the FMI library for Windows, and tries them under Wine: a new user's first commands, an
# FMU in an importer, and the product's tests that deal with files. Arguments name other tests to run in their place.
#
# It needs Debian's gcc-mingw-w64-x86-64, wine, wine64 and unzip, and `rustup target add x86_64-pc-windows-gnu`.
# Without that target, it builds the standard library from the component rust-src.
set -euo pipefail
cd "$(dirname "$0")/.."
repository=$PWD
[ $# -gt 0 ] || set -- results:: studies::sharing scenarios::commands traces::inputs traces::inspect report::

triple=x86_64-pc-windows-gnu
compiler=x86_64-w64-mingw32-gcc
for program in "$compiler" wine unzip; do
    if ! command -v "$program" >/dev/null; then
        echo "$program is missing: install gcc-mingw-w64-x86-64, wine, wine64 and unzip" >&2
        exit 2
    fi
done

# These short runs take less time unoptimised than optimising them would.
export CARGO_PROFILE_DEV_OPT_LEVEL=${CARGO_PROFILE_DEV_OPT_LEVEL:-0}
selection=(--locked --target "$triple" --package rvdyn --package rvdyn-fmi --test product)
if [ ! -d "$(rustc --print target-libdir --target "$triple")" ]; then
    export RUSTC_BOOTSTRAP=1
    selection+=(-Zbuild-std)
fi
cargo build "${selection[@]}" --lib --bins
built=$(realpath "${CARGO_TARGET_DIR:-target}/$triple/debug")

scratch=$(mktemp -d)
export WINEPREFIX=$scratch/wine WINEDEBUG=-all
trap 'wineserver --kill || true; rm -rf "$scratch"' EXIT
mkdir "$WINEPREFIX" "$scratch/a folder"
wineserver --persistent
# The tests name files without a drive, so their temporary folders must be on Z:, which is Wine's name for the root.
wine reg add 'HKCU\Environment' /v TMP /d "Z:${scratch//\//\\}" /f >/dev/null
"$compiler" -shared -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" tools/windows/process_prng.c -ladvapi32

cd "$scratch/a folder"
rvdyn() {
    printf '\n== rvdyn %s\n' "$*"
    wine "$built/rvdyn.exe" "$@"
}

rvdyn new -o drive.toml
rvdyn run drive.toml -o drive.h5 --report
test -s drive.html
cp drive.h5 first.h5
rvdyn run drive.toml -o drive.h5 --report --set run.duration_s=0.1
if cmp --silent drive.h5 first.h5; then
    echo "the second run did not replace the result of the first" >&2
    exit 1
fi

sweep=(sweep drive.toml --vary "load.torque_nm=100,200,300" --set run.duration_s=0.05)
rvdyn "${sweep[@]}" -o whole.csv
rvdyn "${sweep[@]}" --shard 1/2 -o part-1.csv
rvdyn "${sweep[@]}" --shard 2/2 -o part-2.csv
rvdyn "${sweep[@]}" --merge 'part-*.csv' -o merged.csv
cmp whole.csv merged.csv

rvdyn fmu drive.toml -o drive.fmu
unzip -q drive.fmu -d fmu
"$compiler" -o step_fmu.exe "$repository/tools/windows/step_fmu.c"
# The value that follows a piece of text in the FMU's description.
described() { sed -n "s/.*$1=\"\([^\"]*\)\".*/\1/p" fmu/modelDescription.xml; }
angle=$(wine step_fmu.exe 'fmu\binaries\win64\rvdyn_fmi.dll' "$(described guid)" "file:///Z:${PWD// /%20}/fmu/resources" \
    "$(described '"input_speed" valueReference')" 121 "$(described '"output_angle" valueReference')")
echo "At 121 rad/s and a ratio of 121, the FMU's output turned $angle rad in 0.02 s."
awk -v angle="$angle" 'BEGIN { exit !(0.0195 < angle && angle < 0.0205) }'

cd "$repository"
CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine cargo test "${selection[@]}" -- "$@"
printf '\nEverything ran under Wine.\n'
