#!/usr/bin/env python3
"""Compares the public items of the `epilog` crate, and of the blocks in sample.rs, with public_items.txt.

A line that has gone or changed may break a user's program. A new line is a new promise: --update records it.
The items are read from the pages that rustdoc writes, so stable Rust is enough.
"""

import argparse
import difflib
import html
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SNAPSHOT = HERE / "public_items.txt"
TARGET = ROOT / "target"
WORK = TARGET / "public_items"
CRATES = ("epilog", "sample")

DECLARATION = re.compile(r'<pre class="rust item-decl">(.*?)</pre>', re.DOTALL)
# A heading of the page, or the signature of something under it.
PART = re.compile(
    r"""<h2\ id="(?P<heading>[\w-]+)"
      | <h3\ class="code-header">(?P<block>.*?)</h3>
      | <h4\ class="code-header">(?P<member>.*?)</h4>
      | <span\ id="(?:variant\.\w+\.field|structfield)\.\w+"[^>]*>.*?<code>(?P<field>.*?)</code>""",
    re.VERBOSE | re.DOTALL,
)
# Other automatic traits, and the blanket implementations, come and go with versions of Rust and of dependencies.
AUTOMATIC = re.compile(r" (Send|Sync|Unpin|UnwindSafe|RefUnwindSafe) for ")
# A trait's implementors are left to their own pages, which only the public ones have.
TRAIT_HEADINGS = {"trait-implementations", "foreign-impls"}


def write_pages(tree: Path) -> None:
    """Documents the crate in `tree` and the sample, and moves their pages to WORK."""
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir(parents=True)
    (WORK / "Cargo.toml").write_text(f"""
        package = {{ name = "sample", edition = "2024" }}
        lib.path = {json.dumps(str(HERE / "sample.rs"))}
        dependencies.epilog-rs = {{ path = {json.dumps(str(tree))}, features = ["serde", "why"] }}
        profile.dev.debug = false
        [workspace]
    """)
    shutil.copy(tree / "Cargo.lock", WORK)
    for crate in CRATES:
        shutil.rmtree(TARGET / "doc" / crate, ignore_errors=True)
    command = ["cargo", "doc", "--quiet", "--no-deps", "--package", "epilog-rs", "--package", "sample"]
    subprocess.run(command, cwd=WORK, env=os.environ | {"CARGO_TARGET_DIR": str(TARGET)}, check=True)
    for crate in CRATES:
        shutil.move(TARGET / "doc" / crate, WORK / crate)


def plain(markup: str) -> str:
    """A signature on one line, without what a caller cannot tell: its layout and the names of its parameters."""
    text = html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"<(div|summary)", r" <\1", markup)))
    text = " ".join(text.replace("ⓘ", "").replace("(/* private fields */)", "").split())
    text = re.sub(r",? ?\)", ")", text.replace("( ", "(")).rstrip(",; ")
    return re.sub(r"(?:(?<=\()|(?<=, ))(?!self)[a-z_]\w*: ", "", text)


def members(page: str) -> Iterator[str]:
    """The fields, variants, methods and implementations on the page of an item."""
    heading = block = ""
    for part in PART.finditer(page):
        if part["heading"]:
            heading = part["heading"]
            block = ""
        elif part["block"]:
            block = plain(part["block"])
            if is_promised(heading, block):
                yield block
        else:
            member = plain(part["member"] or part["field"])
            if heading.startswith(("required-", "provided-")):
                yield f"{heading.partition('-')[0]} {member}"
            elif heading in ("fields", "variants", "implementations") or is_associated_type(heading, member):
                yield f"{block} {{ {member} }}" if block else member


def is_promised(heading: str, block: str) -> bool:
    """Whether a variant or an implementation is something that users can rely on."""
    if heading == "synthetic-implementations":
        return bool(AUTOMATIC.search(block))
    is_unstable = " StructuralPartialEq for " in block
    return heading == "variants" or (heading in TRAIT_HEADINGS and not is_unstable)


def is_associated_type(heading: str, member: str) -> bool:
    """The methods that implement a trait follow from the trait, but its types do not."""
    return heading in TRAIT_HEADINGS and member.startswith("type ")


def items(crate: str) -> Iterator[str]:
    for file in sorted((WORK / crate).rglob("*.*.html")):
        page = file.read_text(encoding="utf-8")
        declaration = DECLARATION.search(page)
        # A page without one only redirects.
        if declaration:
            name = "::".join([*file.parent.relative_to(WORK).parts, file.name.split(".")[1]])
            yield f"{name}: {plain(declaration[1]).partition('{')[0].rstrip(', ')}"
            yield from (f"{name}: {member}" for member in sorted(set(members(page))))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--update", action="store_true", help="rewrite the snapshot")
    parser.add_argument("--tree", type=Path, default=ROOT, help="another checkout to read the crate from")
    options = parser.parse_args()
    write_pages(options.tree.resolve())
    found = [line for crate in CRATES for line in items(crate)]
    if options.update:
        SNAPSHOT.write_text("".join(f"{line}\n" for line in found), encoding="utf-8")
    recorded = SNAPSHOT.read_text(encoding="utf-8").splitlines()
    for line in difflib.unified_diff(recorded, found, SNAPSHOT.name, "found", n=0, lineterm=""):
        print(line)
    print(f"{len(found)} public items, {'as recorded' if found == recorded else 'which differ from the snapshot'}")
    return 0 if found == recorded else 1


if __name__ == "__main__":
    sys.exit(main())
