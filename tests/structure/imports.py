#!/usr/bin/env python3
"""Lists the circles of imports that run through more than two files of a crate. Exits with 1 if there are any.

A file imports another if it names an item that the other defines, in a `use` or in a path, directly or through
re-exports. Circles that share a file count as one.

A folder's `mod.rs`, `lib.rs` or `main.rs` does not count as a file, and the files of its folder may import from it
freely. A circle that leaves a folder and comes back through its `mod.rs` is still a circle.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from rust import FOLDER_ROOTS, Module, Segments, read_file

ROOT = Path(__file__).resolve().parents[2]
MOST_FILES = 2


@dataclass(frozen=True)
class Item:
    """Anything with a name but a module."""

    module: Module
    name: str


# For each file, the files that it imports, each with the items and the line where each is first named.
Graph = dict[Path, dict[Path, dict[str, int]]]
# The names that are being looked up, since two modules may import all of each other.
Pending = frozenset[Item]


def look_up(module: Module, name: str, pending: Pending) -> Module | Item | None:
    """What a name means in a module, if it is something of this crate."""
    wanted = Item(module, name)
    if name in module.children:
        return module.children[name]
    if wanted in pending:
        return None
    pending |= {wanted}
    if name in module.imported:
        return resolve(module, module.imported[name], pending)
    if name in module.defined:
        return wanted
    for glob in module.globs:
        source = resolve(module, glob, pending)
        if isinstance(source, Module) and (found := look_up(source, name, pending)):
            return found
    return None


def start_of_path(module: Module, first: str, pending: Pending) -> Module | Item | None:
    match first:
        case "crate":
            return start_of_path(module.parent, first, pending) if module.parent else module
        case "super":
            return module.parent
        case "self":
            return module
    return look_up(module, first, pending)


def resolve(module: Module, path: Segments, pending: Pending = frozenset()) -> Module | Item | None:
    """The module that a path leads to, or the first item on it. It is neither if it leads out of the crate."""
    found = start_of_path(module, path[0], pending)
    for name in path[1:]:
        if not isinstance(found, Module):
            break
        if name == "super":
            found = found.parent
        elif name in found.imported:
            found = look_up(found, name, pending)
        else:
            # What has no visible definition comes from a macro in that module.
            found = look_up(found, name, pending) or Item(found, name)
    return found


def is_home(source: Path, file: Path) -> bool:
    """Whether a source is the file itself, or the `mod.rs` of a folder that holds it."""
    return source == file or (source.name in FOLDER_ROOTS and file.is_relative_to(source.parent))


def imports(crate: Module) -> Graph:
    modules = list(crate.descendants())
    graph: Graph = {module.file: {} for module in modules}
    for module in modules:
        for mention in module.mentions:
            item = resolve(module, mention.segments)
            if isinstance(item, Item) and not is_home(item.module.file, module.file):
                lines = graph[module.file].setdefault(item.module.file, {})
                lines.setdefault(item.name, mention.line)
    return graph


def reached_from(graph: Graph, start: Path) -> set[Path]:
    reached = {start}
    waiting = [start]
    while waiting:
        new = graph[waiting.pop()].keys() - reached
        reached |= new
        waiting.extend(new)
    return reached


def size(circle: Iterable[Path]) -> int:
    return sum(file.name not in FOLDER_ROOTS for file in circle)


def circles(graph: Graph) -> list[list[Path]]:
    """The groups of files that all reach each other, where they are too large."""
    reached = {file: reached_from(graph, file) for file in graph}
    groups = {frozenset(other for other in reached[file] if file in reached[other]) for file in graph}
    return sorted(sorted(group) for group in groups if size(group) > MOST_FILES)


def describe(graph: Graph, circle: list[Path], source_folder: Path) -> Iterator[str]:
    yield f"A circle runs through {size(circle)} files of {source_folder.relative_to(ROOT)}:"
    for file in circle:
        for other in circle:
            if lines := graph[file].get(other):
                place = f"{file.relative_to(source_folder)}:{min(lines.values())}"
                yield f"    {place} imports {other.relative_to(source_folder)}: {', '.join(lines)}"


def crate_roots() -> list[Path]:
    folders = [ROOT, *sorted(ROOT.glob("epilog-*"))]
    files = [folder / "src" / name for folder in folders for name in ("lib.rs", "main.rs")]
    return [file for file in files if file.exists()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, help="list only circles with a file under one of these")
    paths = [path.resolve() for path in parser.parse_args().paths] or [ROOT]
    for path in paths:
        if not (path.exists() and path.is_relative_to(ROOT)):
            parser.error(f"there is no {path} in {ROOT}")
    count = 0
    for root in crate_roots():
        graph = imports(read_file(root))
        for circle in circles(graph):
            if any(file.is_relative_to(path) for file in circle for path in paths):
                print(*describe(graph, circle, root.parent), sep="\n")
                count += 1
    print(f"Circles through more than {MOST_FILES} files: {count}")
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main())
