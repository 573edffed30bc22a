"""Pin this release's public interface, in its own folder."""

import json
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))
    import critplane as cp
    from compatibility.interface import interface

    path = Path(__file__).with_name("releases") / cp.__version__ / "interface.json"
    if path.exists():
        sys.exit(f"{path} is pinned already.")
    lines = []
    for name, parts in interface().items():
        public = {part: default for part, default in parts.items() if not part.startswith("_")}
        lines.append(f"{json.dumps(name)}: {json.dumps(public)}")
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
