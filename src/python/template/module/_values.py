"""The classes of decoded values, and of errors. They are the same for every spec."""
import enum
import io
import os
import sys
import warnings
from collections import abc
from contextlib import nullcontext
from itertools import islice
from types import FrameType
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeAlias, TypeVar

from . import _native

T = TypeVar("T", covariant=True)
R = TypeVar("R", bound="Record")
Buffer: TypeAlias = Any  # Before Python 3.12 the buffer protocol has no type.
File: TypeAlias = Any  # A path, or anything with a `read` that gives bytes.
PIECE_SIZE = 1 << 16
DEEPEST_REPR, LONGEST_REPR = 3, 8


class Message(Exception):
    """What a decode has to say about its input."""

    def __init__(self, kind: str, offset: int, path: str, message: str, place: str) -> None:
        super().__init__(kind, offset, path, message, place)
        self.kind, self.offset, self.path, self.message, self.place = kind, offset, path, message, place

    def __str__(self) -> str:
        path, place = self.path and f", in {self.path}", self.place and f" ({self.place})"
        return f"at byte {self.offset} ({self.offset:#x}){path}: {self.message}{place}"


class DecodeError(Message, ValueError):
    """The input was rejected. `kind` is "invalid", "cut-short" or "limit"."""


class DecodeWarning(Message, UserWarning):
    """The input was accepted, with a fault."""


class EncodeError(ValueError):
    """The value was refused."""

    def __init__(self, path: str, message: str, place: str) -> None:
        super().__init__(path, message, place)
        self.path, self.message, self.place = path, message, place

    def __str__(self) -> str:
        return f"{self.path and f'in {self.path}: '}{self.message}{self.place and f' ({self.place})'}"


class Value(_native.Handle):
    __slots__ = ()

    def __repr__(self) -> str:
        return describe(self, DEEPEST_REPR)

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self) and not (isinstance(self, Sequence) and isinstance(other, list)):
            return NotImplemented
        return self is other or bool(copied(self, False, int) == copied(other, False, int))

    def __reduce__(self) -> tuple[Any, ...]:
        """For `pickle` and `copy`. The copy holds its own parts, with lists for sequences and `bytes` for views."""
        _native.prepare(self)
        if isinstance(self, Record):
            return record_of, (type(self), {name: detached(part) for name, part in fields_of(self).items()})
        if isinstance(self, Variant):
            return type(self), (detached(self.value),)
        assert isinstance(self, Sequence)
        return list, ([*map(detached, self)],)


class Record(Value):
    """Its fields are attributes, which cannot be set. `replace` makes a changed copy."""
    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]]
    _optional: ClassVar[tuple[str, ...]] = ()  # `encode` works these out.
    _tags: ClassVar[tuple[str, ...]] = ()  # And these, if a label fixes them.

    def __new__(cls: type[R], /, **fields: object) -> R:
        for name in fields.keys() - cls._fields:
            raise TypeError(f"{cls.__name__} has no field {name!r}")
        record: R = super().__new__(cls, *(fields.get(name, ...) for name in cls._fields))
        return record


class Variant(Value, _native.Variant, Generic[T]):
    """One case of a union. Its class is its label, and `value` is its payload, or None."""
    __slots__ = ()
    __match_args__ = ("value",)
    _is_bare: ClassVar[bool] = False  # Whether None means that it has no payload, and is not the payload.

    def __new__(cls, value: Any = None) -> Any:
        return super().__new__(cls, value)

    if TYPE_CHECKING:
        def __init__(self, value: T = ...) -> None: ...

        @property
        def value(self) -> T: ...


class Sequence(Value, _native.Sequence, abc.Sequence[T]):
    """Its items are made as they are asked for. If they hold only numbers, it is a read-only buffer too."""
    __slots__ = ()

    def __hash__(self) -> int:
        return len(self)  # A memoryview can be hashed only if what it looks at can.

    if TYPE_CHECKING:
        def __buffer__(self, flags: int, /) -> memoryview: ...


class Enum(enum.IntEnum):
    """A value that the spec has no name for is named by its digits."""

    @classmethod
    def _missing_(cls, value: object) -> Any:
        if not isinstance(value, int):
            return None
        member = int.__new__(cls, value)
        member._name_, member._value_ = str(value), value
        return member

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return type(self), (self.value,)  # Some versions of Python would look it up by its name.


def fields_of(record: Record) -> dict[str, Any]:
    return {name: value for name in record._fields if (value := getattr(record, name, ...)) is not ...}


def record_of(kind: type[R], fields: dict[str, Any]) -> R:
    return kind(**fields)


def detached(part: object) -> object:
    if isinstance(part, tuple):
        return tuple(map(detached, part))
    return bytes(part) if isinstance(part, memoryview) else part


def replace(record: R, /, **changes: object) -> R:
    """A copy of a record, with some fields changed."""
    if not isinstance(record, Record):
        raise TypeError(f"`replace` takes a record, not {type(record).__name__}")
    kept = {name: getattr(record, name, ...) for name in record._fields if name not in changes}
    return type(record)(**kept, **changes)


def plain(value: object) -> Any:
    """A copy made of dicts, lists, bytes, strings and numbers, shaped as the JSON of `formic decode` is."""
    return copied(value, False, lambda member: member.name if member.name in type(member).__members__ else member.value)


def copied(value: object, is_prepared: bool, of_member: abc.Callable[[Enum], object]) -> Any:
    if not isinstance(value, (Value, tuple, list, dict, memoryview, Enum)):
        return value
    is_prepared = is_prepared or _native.prepare(value)
    if isinstance(value, (Record, dict)):
        fields = value if isinstance(value, dict) else fields_of(value)
        return {name: copied(part, is_prepared, of_member) for name, part in fields.items()}
    if isinstance(value, Variant):
        label, payload = type(value).__name__, value.value
        return label if payload is None and value._is_bare else {label: copied(payload, is_prepared, of_member)}
    if isinstance(value, Enum):
        return of_member(value)
    if isinstance(value, memoryview):
        return bytes(value)
    assert isinstance(value, abc.Iterable)
    return [copied(item, is_prepared, of_member) for item in value]


def describe(value: object, depth: int) -> str:
    """A short text for any value, however large or deep it is."""
    if isinstance(value, memoryview):
        return repr(bytes(value[:4 * LONGEST_REPR])) + "..." * (len(value) > 4 * LONGEST_REPR)
    if isinstance(value, Variant):
        if depth < -DEEPEST_REPR:
            return "..."
        return f"{type(value).__name__}({'' if value.value is None else describe(value.value, depth - 1)})"
    if isinstance(value, Record):
        parts = (f"{name}={describe_field(value, name, depth - 1)}" for name in value._fields)
        return f"{type(value).__name__}({', '.join(parts) if depth > 0 else '...'})"
    if isinstance(value, (Sequence, tuple)):
        items = [describe(item, depth - 1) for item in islice(value, LONGEST_REPR if depth > 0 else 0)]
        text = ", ".join(items + ["..."] * (len(items) < len(value)))
        return f"({text})" if isinstance(value, tuple) else f"[{text}]"
    return repr(value)


def describe_field(record: Record, name: str, depth: int) -> str:
    try:
        return describe(getattr(record, name), depth)
    except (DecodeError, AttributeError) as error:
        return f"<{type(error).__name__}>"


def reworded(message: str) -> str:
    """The decoder names the setting as C has it."""
    return message.replace(", as `stack_size` is not set", ", to spare the stack; allow more bytes with `max_stack`")


def report(faults: list[Any], error: Any) -> None:
    """Each warning is shown at the line of the caller."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for fault in faults:
        warnings.warn(DecodeWarning(*fault), stacklevel=level)
    if error:
        kind, offset, path, message, place = error
        raise DecodeError(kind, offset, path, reworded(message), place)


def limits(*values: int) -> tuple[int, ...]:
    if min(values) < 0:
        raise ValueError("a limit cannot be negative")
    return tuple(min(value, 1 << 62) for value in values)


def decode(data: Buffer, *, max_depth: int = 0, max_work: int = 0, max_memory: int = 0, max_stack: int = 0) -> Any:
    """Decodes any buffer, which the value then points into. A limit of 0 is the default."""
    if isinstance(data, (str, os.PathLike, io.IOBase)):
        raise TypeError("`decode` takes the bytes of a file, such as `Path(name).read_bytes()`")
    return _native.decode(data, limits(max_depth, max_work, max_memory, max_stack))


def each(file: File, *, max_depth: int = 0, max_work: int = 0, max_memory: int = 0,
         max_stack: int = 0) -> abc.Iterator[Any]:
    """Gives each element as soon as its bytes have been read. The limits hold for each element."""
    if isinstance(file, (io.TextIOBase, bytes, bytearray, memoryview)):
        raise TypeError('`each` takes a path, or a file that was opened with "rb"; put bytes in an `io.BytesIO`')
    stream = _native.open_stream(limits(max_depth, max_work, max_memory, max_stack))
    opened: Any = open(file, "rb") if isinstance(file, (str, os.PathLike)) else nullcontext(file)
    with opened as source:
        read = getattr(source, "read1", None) or source.read
        piece = ...
        while event := _native.read_stream(stream, piece):
            if event is True:
                piece = read(PIECE_SIZE)
            else:
                piece = ...
                yield event[0]


def encode(value: object, *, max_depth: int = 0, max_stack: int = 0) -> bytes:
    """The bytes that decode to a value. It may hold dicts and lists, and leave out the fields that are worked out."""
    result = _native.encode(value, limits(max_depth, 0, 0, max_stack))
    if isinstance(result, tuple):
        raise EncodeError(result[2], reworded(result[3]), result[4])
    return result


def bind(*rows: tuple[Any, tuple[int | None, ...]], element: int = -1) -> None:
    """Takes a row for each type of the spec: its class or classes, and the rows of its parts."""
    def names(kind: Any) -> object:
        is_enum = isinstance(kind, enum.EnumMeta)
        return {member.value: member for member in kind} if is_enum else getattr(kind, "_fields", None)

    for error in DecodeError, DecodeWarning, EncodeError:
        error.__module__ = __package__
    for labels, parts in rows:
        for label, part in zip(labels if isinstance(labels, tuple) else (), parts):
            label._is_bare |= part is None
    table = [(kind, names(kind), getattr(kind, "_optional", ()), getattr(kind, "_tags", ()), parts)
             for kind, parts in rows]
    _native.bind(table, element, report)
