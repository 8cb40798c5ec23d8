# Installs what the checks need. The scripts beside this one source it.

tools=${CORO_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/coro-tools}

# debian_packages PACKAGE...: installs those that are missing.
debian_packages() {
    local package missing=() as_root=()
    for package; do
        dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} != 0 ] || return 0
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install --yes --no-install-recommends "${missing[@]}"
}

# conda_packages NAME PACKAGE...: installs them from conda-forge in $tools/NAME, unless they are there.
conda_packages() {
    local prefix=$tools/$1
    shift
    [ "$(cat "$prefix/.installed" 2>/dev/null)" != "$*" ] || return 0
    rm -rf "$prefix"
    mkdir -p "$tools"
    micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge --no-deps "$@"
    echo "$*" >"$prefix/.installed"
}

# use_rust VERSION TARGET...: puts that Rust first on the path, with its sources and those targets.
use_rust() {
    local version=$1 host target packages
    shift
    if command -v micromamba >/dev/null; then
        host=$(rustc --print host-tuple)
        packages=("rust=$version" "rust-src=$version" "rust-std-$host=$version")
        for target; do
            [ "$target" = "$host" ] || packages+=("rust-std-$target=$version")
        done
        conda_packages "rust-$version" "${packages[@]}"
        export PATH=$tools/rust-$version/bin:$PATH
    else
        rustup toolchain install "$version" --profile minimal --component rust-src "${@/#/--target=}"
        export RUSTUP_TOOLCHAIN=$version
    fi
    [[ $(rustc --version) == "rustc $version "* ]]
}
