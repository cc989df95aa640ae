"""Messages and figures in Dutch, English or both."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ssatest.output import translation

LANGUAGES = ("nl", "en")
GROUP_SEPARATORS = {"nl": ".", "en": ",", "both": " "}


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Return the messages of the logs, the terminal and the reports, by key and language.

    Both languages are model-written, except for the labels that are kept from SSAtest.exe. A
    message for the log holds names but no figures, since a bilingual log gives each figure once.
    """
    paths = sorted(Path(__file__).with_name("messages").glob("*.toml"))
    return tomllib.loads("\n".join(path.read_text(encoding="utf-8") for path in paths))


def printable(text: str) -> str:
    r"""Return outside text with what could steer a terminal, or forge a line, spelt out.

    >>> print(printable("a\x1b[2J\n<b>"))
    a\x1b[2J\n<b>
    """
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@dataclass(frozen=True)
class Locale:
    lang: str  # "nl", "en" or "both"

    @property
    def single(self) -> "Locale":
        """For where there is room for one language only."""
        return Locale("en") if self.lang == "both" else self

    def each(self, key: str, **names: str) -> list[str]:
        """Return the message in each language. An unknown key stands for itself."""
        entry = catalogue().get(key)
        languages = LANGUAGES if self.lang == "both" else (self.lang,)
        try:
            return [entry[lang].format(**names) if entry else key for lang in languages]
        except KeyError:  # text from a file that happens to be the key of another message
            return [key] * len(languages)

    def __call__(self, key: str, **names: str) -> str:
        return " / ".join(dict.fromkeys(self.each(key, **names)))

    def sentence(self, english: str) -> str:
        """Return an error, a note or a fault's detail: in Dutch if that is the only language."""
        return translation.dutch(english) if self.lang == "nl" else english

    def number(self, value: int) -> str:
        """
        >>> [Locale(lang).number(1234567) for lang in ("nl", "en", "both")]
        ['1.234.567', '1,234,567', '1 234 567']
        """
        return f"{value:,}".replace(",", GROUP_SEPARATORS[self.lang])

    def bits(self, value: int) -> str:
        return f"{self.number(value)} {self('bits_unit')}"

    def decimal(self, value: float, places: int = 2) -> str:
        text = f"{value:.{places}f}"
        return text.replace(".", ",") if self.lang == "nl" else text

    def percent(self, fraction: float, places: int = 0, *, signed: bool = False) -> str:
        """
        >>> [Locale("en").percent(x, signed=True) for x in (-0.2, -0.001, 0.2)]
        ['-20%', '+0%', '+20%']
        """
        rounded = round(100 * fraction, places) or 0.0  # not minus zero
        sign = "+" if signed and rounded >= 0 else ""
        return f"{sign}{self.decimal(rounded, places)}%"

    def scaled(self, value: float, units: tuple[str, ...], step: int = 1000) -> str:
        """Return three significant digits, in the first unit that keeps them below 1000."""
        for unit in units:
            if value < 999.5 or unit == units[-1]:
                break
            value /= step
        return self.decimal(value, 2 if value < 9.995 else 1 if value < 99.95 else 0) + unit

    def duration(self, seconds: float) -> str:
        """
        >>> Locale("nl").duration(2.1e-6), *map(Locale("en").duration, (0.9996, 1234))
        ('2,10 µs', '1.00 s', '1234 s')
        """
        return self.scaled(seconds * 1e9, (" ns", " µs", " ms", " s"))

    def long_duration(self, seconds: float) -> str:
        """
        >>> [Locale("en").long_duration(seconds) for seconds in (90, 43200)]
        ['1.50 min', '12.0 h']
        """
        if (minutes := seconds / 60) < 120:
            return self.scaled(minutes, (" min",))
        return self.scaled(minutes / 60, (" " + self.single("hours_unit"),))

    def memory(self, size: int) -> str:
        units = (" KiB", " MiB", " GiB", " TiB", " PiB")
        return f"{size} B" if size < 1000 else self.scaled(size / 1024, units, 1024)

    def count(self, value: int) -> str:
        """Return a count in five characters at most."""
        return str(value) if value < 10_000 else self.scaled(value / 1000, ("k", "M", "G", "T"))
