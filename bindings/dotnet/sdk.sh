#!/usr/bin/env bash
# Runs `dotnet` with these arguments: the SDK on the PATH, or else one that micromamba installs into build/tools.
set -euo pipefail
prefix=$(cd "$(dirname "$0")/../.." && pwd)/build/tools/dotnet
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=1
export DOTNET_GENERATE_ASPNET_CERTIFICATE=0 DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1

if [[ -n $(dotnet --list-sdks 2>/dev/null) ]]; then
    exec dotnet "$@"
fi
if [[ ! -f $prefix/installed ]]; then
    if ! command -v micromamba >/dev/null; then
        echo 'Install the .NET SDK, version 10 or later. Or install micromamba, which then fetches dotnet-sdk.' >&2
        exit 1
    fi
    rm -rf "$prefix"
    micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge dotnet-sdk >&2
    touch "$prefix/installed"
fi
export DOTNET_ROOT=$prefix/lib/dotnet
exec "$DOTNET_ROOT/dotnet" "$@"
