"""Write the tables of options into running.md, from their declaration. Run this file after changing one."""

import re
from pathlib import Path

from critplane import options

PAGE = Path(__file__).with_name("running.md")
MARKED = re.compile(r"(<!-- options: ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def row(key: str, option: options.Option) -> str:
    names = [key]
    if option.kind.flag_type:
        names += option.flags or [f"--{key.replace('_', '-')}"]
    # The help states the default, since that may depend on the card or the criterion.
    meaning, _, default = option.help.partition(" Default: ")
    meaning = re.sub(r"--[a-z-]+", r"`\g<0>`", meaning.replace(" May be repeated.", ""))
    return f"| {'<br>'.join(f'`{name}`' for name in names)} | {meaning} | {default.removesuffix('.')} |"


def with_tables(text: str) -> str:
    """A table stands between each `<!-- options: GROUP GROUP -->` and the next `<!-- end -->`."""

    def table(marked: re.Match[str]) -> str:
        lines = ["| Key<br>Flag | Meaning | Default |", "|---|---|---|"]
        for group in marked[2].split():
            lines += [row(key, option) for key, option in options.declared(getattr(options, group)).items()]
        return "\n".join([marked[1], *lines, "", marked[3]])

    return MARKED.sub(table, text)


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
