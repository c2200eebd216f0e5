#!/usr/bin/env bash
# Installs the command and the library in each supported way, from a scratch folder, and tries what was installed.
#
#     tests/install.sh
#
# It uses the working tree as it stands. Of your Cargo home it shares only the configuration and the downloaded
# crates. It compiles everything afresh and unoptimised, which takes some minutes.
set -euo pipefail

repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

home=${CARGO_HOME:-$HOME/.cargo}
mkdir -p "$scratch/home" "$home/registry"
for shared in registry config config.toml; do
    if [[ -e $home/$shared ]]; then ln -s "$home/$shared" "$scratch/home/"; fi
done
export CARGO_HOME=$scratch/home CARGO_TARGET_DIR=$scratch/target CARGO_TERM_QUIET=true CARGO_PROFILE_DEV_DEBUG=false
export EPILOG_CACHE_DIR="$scratch/a cache" CARGO_PROFILE_CHECKER_OPT_LEVEL=0
cd "$scratch"

passed=0
# expect WHAT EXPECTED COMMAND...
expect() {
    local found
    found=$("${@:3}")
    if [[ $found != "$2" ]]; then
        printf 'FAILED: %s\nexpected: %s\nfound: %s\n' "$1" "$2" "$found"
        exit 1
    fi
    echo "ok: $1"
    passed=$((passed + 1))
}

# crate FOLDER LIBRARY DEPENDENCY: a new crate with the first example of the documentation
crate() {
    mkdir -p "$1/src"
    printf '[package]\nname = "%s"\nedition = "2024"\n\n[dependencies]\n%s\n' "$1" "$3" >"$1/Cargo.toml"
    cp source/Cargo.lock "$1/"
    cat >"$1/src/main.rs" <<END
$2::epilog! {
    pub mod family;

    grandparent(X,Z) :- parent(X,Y) & parent(Y,Z)
    adopt(X,Y) :: ~parent(_,Y) ==> parent(X,Y)
}
use family::{State, adopt, grandparent, parent};

fn main() -> Result<(), $2::Error> {
    let mut state = State::new();
    state.insert(parent("art", "bob"));
    let changes = state.apply(adopt("bob", "cal"))?;
    assert!(state.holds(grandparent("art", "cal"))?);
    for [_, grandchild] in state.query(grandparent("art", ..))? {
        println!("{grandchild}");
    }
    state.undo(changes);
    Ok(())
}
END
}

# Prints the first error of a build that must fail.
refusal() { (! cargo build "$@" 2>&1) | grep '^error' | sed -n 1p; }

# A repository and the packages, both made from the working tree.
mkdir source packages
git -C "$repository" ls-files -z --cached --others --exclude-standard |
    tar -C "$repository" --null --files-from - -cf - | tar -C source -xf -
git -C source init -q
git -C source add -A
git -C source -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm "Working tree"
url=file://$scratch/source

# Each package is compiled below, as a user would compile it.
(cd source && cargo package --workspace --no-verify)
echo "[patch.crates-io]" >packages.toml
for folder in epilog-rs source/epilog-*/; do
    name=$(basename "$folder")
    name=${name#epilog-}
    mkdir "packages/$name"
    tar -C "packages/$name" --strip-components 1 -xzf target/package/epilog-$name-[0-9]*.crate
    expect "the package epilog-$name has its licences" "LICENSE-APACHE LICENSE-MIT" \
        bash -c "cd packages/$name && echo LICENSE-*"
    # Stands in for the registry, in which the packages would find each other.
    echo "epilog-$name = { path = '$scratch/packages/$name' }" >>packages.toml
done
from_packages=(--config "$scratch/packages.toml")

# The library.
crate git epilog "epilog-rs = { git = '$url' }"
expect "the library from a git URL" cal cargo run --manifest-path git/Cargo.toml

crate packaged epilog "epilog-rs = '0.1'"
expect "the library from the packages" cal cargo run --manifest-path packaged/Cargo.toml "${from_packages[@]}"

crate renamed logic "logic = { package = 'epilog-rs', git = '$url' }"
expect "the library under another name" cal cargo run --manifest-path renamed/Cargo.toml

sed -i.old 's|^    grandparent(X,Z) :-.*|    include!("family.epilog");|' git/src/main.rs
echo 'grandparent(X,Z) :- parent(X,Y) & parent(Y,Z)' >git/family.epilog
expect "an included file" cal cargo run --manifest-path git/Cargo.toml
echo 'grandparent(art,dee)' >>git/family.epilog
expect "a change to it rebuilds" $'cal\ndee' cargo run --manifest-path git/Cargo.toml

crate lean epilog "epilog-rs = { git = '$url', default-features = false }"
expect "the library without its features" cal cargo run --manifest-path lean/Cargo.toml
expect "which leaves out their dependencies" "" \
    bash -c "cargo tree --manifest-path lean/Cargo.toml | sed -n '/regex\|rayon\|serde/p'"
echo 'epilog::epilog! { mod text; found(M) :- evaluate(matches("a","a"),M) }' >>lean/src/main.rs
expect "and names the feature that a rule needs" \
    'error: [feature] `matches` needs the Cargo feature `regex`, which is off' refusal --manifest-path lean/Cargo.toml

# The command, whose sources are then deleted.
cargo install --debug --locked --git "$url" epilog-cli --root "from git"
cargo install --debug --path packages/cli "${from_packages[@]}" --root "from packages"
rm -rf source packages target home/git

mkdir "my rules"
cd "my rules"
echo 'parent(art,bob) parent(bob,cal) grandparent(X,Z) :- parent(X,Y) & parent(Y,Z)' >"a family.epilog"
echo 'grandparent(art,dee)' >more.epilog
from_git="$scratch/from git/bin/epilog"

# Neither a project's configuration nor flags that refuse warnings may get in the way.
mkdir .cargo
printf '[build]\ntarget = "no-such-target"\n' >.cargo/config.toml
export RUSTFLAGS="-D warnings"
"$from_git" build "a family.epilog" -o "a checker"
expect "the command from a git URL builds a checker" "grandparent(art,cal)" "./a checker" query 'grandparent(X,Y)'
expect "which leaves CARGO_TARGET_DIR alone" "" find "$scratch" -maxdepth 1 -name target

export CARGO_NET_OFFLINE=true CARGO_HOME=../home
"$scratch/from packages/bin/epilog" build "a family.epilog" -o packaged
expect "the command from the packages builds one offline, with a relative CARGO_HOME" \
    "grandparent(art,cal)" ./packaged query 'grandparent(X,Y)'

"$from_git" build "a family.epilog" more.epilog -o two &
"$from_git" build more.epilog -o one
wait $!
rm -rf "$EPILOG_CACHE_DIR"
expect "the first of two builds at once" 2 ./two query 'grandparent(X,Y)' --count
expect "the second of them" "grandparent(art,dee)" ./one query 'grandparent(X,Y)'

echo "$passed passed, 0 failed"
