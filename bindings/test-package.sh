#!/usr/bin/env bash
# Installs a package outside the checkout, with no library path set, and prints what the house example says there.
#
#   test-package.sh wheel|jar|nuget FILE
#
# NATIVE and PLATFORM_LIBRARIES are the folders from which the package took its libraries.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
package=$(realpath "$2")
work=$(mktemp -d -t 'hunch package.XXXXXX')
trap 'rm -rf "$work"' EXIT
unset LD_LIBRARY_PATH HUNCH_LIBRARY PYTHONPATH CLASSPATH
cp -r "$root/examples-c/encodings" "$work"
cd "$work"

# Takes the files of the libraries for Windows and ARM in an unpacked package.
check_further_platforms() {
    local built=("$PLATFORM_LIBRARIES/windows-x86_64/hunch.dll" "$PLATFORM_LIBRARIES/linux-aarch64/libhunch.so")
    [[ ! -f ${built[0]} ]] || cmp "${built[0]}" "$1"
    [[ ! -f ${built[1]} || $(uname -m) == aarch64 ]] || cmp "${built[1]}" "$2"
}

test_wheel() {
    python3 -m venv --without-pip env
    "$root/.venv/bin/python" -m pip --python env/bin/python install --quiet --disable-pip-version-check --no-index \
        "$package" >&2
    cmp "$NATIVE/libhunch.so" env/lib/*/site-packages/hunch/libhunch.so
    # Its exit code says that there is a model.
    env/bin/hunch encodings/house{,-directives,-small}.lp >command.txt || (($? == 10))
    grep -qx SATISFIABLE command.txt
    cp "$root/bindings/python/examples/house.py" .
    "$root/.venv/bin/python" -m mypy --strict --python-executable env/bin/python house.py >&2
    env/bin/python house.py encodings
}

test_jar() {
    mkdir unpacked
    (cd unpacked && jar -xf "$package")
    check_further_platforms unpacked/win32-x86-64/hunch.dll unpacked/linux-aarch64/libhunch.so
    cp "$package" /usr/share/java/jna.jar "$root/bindings/java/examples/House.java" .
    java -cp "$(basename "$package"):jna.jar" House.java encodings
}

# Takes the name of a program, and further items of its project. Its sources are in the folder of that name.
run_dotnet() {
    cat >"$1/$1.csproj" <<END
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net\$(BundledNETCoreAppTargetFrameworkVersion)</TargetFramework>
    <AllowUnsafeBlocks>true</AllowUnsafeBlocks>
    <UseAppHost>false</UseAppHost>
    <!-- The tests of finalisers need optimised code from the start, which keeps no dead reference. -->
    <TieredCompilation>false</TieredCompilation>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="Hunch.Net" Version="*" />$2</ItemGroup>
</Project>
END
    local dotnet=$root/bindings/dotnet/sdk.sh
    "$dotnet" build "$1" -c Release --disable-build-servers --source "$work/feed" --output "$1/out" >&2
    "$dotnet" "$1/out/$1.dll" encodings
}

check_choice_of_library() {
    local house=("$root/bindings/dotnet/sdk.sh" House/out/House.dll encodings) folder=House/out/runtimes/linux-x64/native
    [[ -d $folder ]] || return 0
    # Another library has the name of the SQLite extension.
    cc -shared -x c /dev/null -o "$folder/hunch.so"
    "${house[@]}" >/dev/null
    # Alpine is not given the build for glibc.
    (ulimit -c 0 && DOTNET_RUNTIME_ID=linux-musl-x64 "${house[@]}") >musl.txt 2>&1 || true
    grep -q DllNotFoundException musl.txt
}

test_nuget() {
    export NUGET_PACKAGES=$work/packages HUNCH_ROOT=$root
    mkdir feed House Hunch.Tests
    cp "$package" feed
    cp "$root"/bindings/dotnet/Examples/*.cs House
    run_dotnet House ''
    check_further_platforms House/out/runtimes/{win-x64/native/libhunch.dll,linux-arm64/native/libhunch.so}
    check_choice_of_library
    cp "$root"/bindings/dotnet/Tests/*.cs /usr/lib/cli/nunit.framework-2.6.3/nunit.framework.dll Hunch.Tests
    run_dotnet Hunch.Tests '<Reference Include="nunit.framework.dll" />' >&2
}

"test_$1"
