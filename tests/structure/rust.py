"""Just enough of Rust's syntax to find a crate's modules, and the paths that each one names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

TOKEN = re.compile(
    r"""
      (?P<comment> //[^\n]* | /\*.*?\*/ )
    | [bc]?r(?P<fence>\#*)".*?"(?P=fence)       # a raw string
    | [bc]?"(?:\\.|[^"\\])*"                    # a string
    | b?'(?:\\.[^']*|[^'\\])'                   # a character
    | '\w+                                      # a lifetime
    | (?:r\#)?\w+ | :: | -> | => | \.\.=? | \S
    """,
    re.VERBOSE | re.DOTALL,
)
CLOSERS = {"(": ")", "[": "]", "{": "}"}
DEFINERS = {"const", "enum", "fn", "static", "struct", "trait", "type", "union"}
# What these macros hold is code for another crate.
QUOTERS = {"quote", "quote_spanned"}
# The files whose folder holds their child modules.
FOLDER_ROOTS = {"lib.rs", "main.rs", "mod.rs"}

Segments = tuple[str, ...]


@dataclass(frozen=True)
class Token:
    text: str
    line: int


@dataclass(frozen=True)
class Mention:
    """A path in the code, or in a `use`."""

    segments: Segments
    line: int


@dataclass(eq=False)
class Module:
    file: Path
    parent: "Module | None"
    children: dict[str, "Module"] = field(default_factory=dict)
    defined: set[str] = field(default_factory=set)
    imported: dict[str, Segments] = field(default_factory=dict)
    globs: list[Segments] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)

    def descendants(self) -> Iterator["Module"]:
        """This module and all that are inside it."""
        yield self
        for child in self.children.values():
            yield from child.descendants()


def tokenize(text: str) -> list[Token]:
    """The words, literals and signs, without the comments."""
    tokens = []
    line = 1
    counted = 0
    for found in TOKEN.finditer(text):
        line += text.count("\n", counted, found.start())
        counted = found.start()
        if not found["comment"]:
            tokens.append(Token(found[0], line))
    return tokens


class Cursor:
    """A place in a list of tokens."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.at = 0

    def peek(self, ahead: int = 0) -> str:
        """The text of a token near this place, which is empty beyond either end."""
        at = self.at + ahead
        return self.tokens[at].text if 0 <= at < len(self.tokens) else ""

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def accept(self, text: str) -> bool:
        """Takes the next token if it is this one."""
        found = self.peek() == text
        if found:
            self.at += 1
        return found

    def group(self) -> list[Token]:
        """Takes a pair of brackets, and returns what is between them."""
        start = self.at
        awaited = [CLOSERS[self.take().text]]
        while awaited:
            text = self.take().text
            if text in CLOSERS:
                awaited.append(CLOSERS[text])
            elif text == awaited[-1]:
                awaited.pop()
        return self.tokens[start + 1 : self.at - 1]


def is_name(text: str) -> bool:
    return text.removeprefix("r#").isidentifier()


def read_file(file: Path, parent: Module | None = None) -> Module:
    """The module in a file, with those that it declares."""
    folder = file.parent if file.name in FOLDER_ROOTS else file.with_suffix("")
    module = Module(file, parent)
    read_items(Cursor(tokenize(file.read_text(encoding="utf-8"))), module, folder)
    return module


def read_items(cursor: Cursor, module: Module, folder: Path) -> None:
    while word := cursor.peek():
        if word == "mod" and cursor.peek(2) in (";", "{"):
            cursor.take()
            read_child(cursor, module, folder)
        elif word == "use" and cursor.peek(1) != "<":
            cursor.take()
            read_use(cursor, module, ())
        elif word in QUOTERS and cursor.peek(1) == "!":
            cursor.at += 2
            cursor.group()
        elif word in DEFINERS and is_name(cursor.peek(1)):
            cursor.take()
            module.defined.add(cursor.peek())
        elif is_name(word) and cursor.peek(-1) not in (".", "::"):
            module.mentions.append(read_path(cursor))
        else:
            cursor.take()


def read_child(cursor: Cursor, module: Module, folder: Path) -> None:
    name = cursor.take().text
    own_folder = folder / name.removeprefix("r#")
    if cursor.peek() == "{":
        module.children[name] = Module(module.file, module)
        read_items(Cursor(cursor.group()), module.children[name], own_folder)
        return
    for file in (own_folder.with_suffix(".rs"), own_folder / "mod.rs"):
        if file.exists():
            module.children[name] = read_file(file, module)


def read_path(cursor: Cursor) -> Mention:
    first = cursor.take()
    segments = [first.text]
    while cursor.peek() == "::" and is_name(cursor.peek(1)):
        cursor.take()
        segments.append(cursor.take().text)
    return Mention(tuple(segments), first.line)


def read_use(cursor: Cursor, module: Module, prefix: Segments) -> None:
    """Reads one branch of a `use`, under the segments before its braces."""
    cursor.accept("::")
    if cursor.accept("*"):
        module.globs.append(prefix)
    elif cursor.peek() == "{":
        branches = Cursor(cursor.group())
        while branches.peek():
            read_use(branches, module, prefix)
            branches.accept(",")
    else:
        path = read_path(cursor)
        segments = prefix if path.segments == ("self",) and prefix else prefix + path.segments
        if cursor.peek() == "::":
            read_use(cursor, module, segments)
            return
        name = cursor.take().text if cursor.accept("as") else segments[-1]
        module.imported[name] = segments
        module.mentions.append(Mention(segments, path.line))
