"""Profiles from `blockrunner design`, in a flowgraph that GRC compiles."""

import json
import subprocess
import sys
from pathlib import Path

import yaml

import rig

STATE = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}


def add_link(graph, name, payload, *request):
    """Sends the payload three times, 2 dB above the SNR that is predicted to lose a tenth of the frames."""
    profile = str(Path(f"{name}.yaml").resolve())
    report = json.loads(subprocess.check_output(
        ["blockrunner", "design", "profile", f"--payload-bytes={len(payload)}", *request, "--error-rate=0.1",
         "--out", profile, "--json"]))
    snr_db = report["sensitivity_db"] + 2
    chain = {
        "frame_source": {"payloads": repr(payload.hex()), "count": "3"},
        "qcsp_tx": {"profile": profile, "sps": "4"},
        "channel": {"seed": "1", "sps": "4", "snr_db": str(snr_db), "cfo": "0.004"},
        "qcsp_rx": {"profile": profile, "sps": "4"},
        "frame_sink": {"path": f"{name}.jsonl"},
    }
    graph["blocks"] += [{"name": f"{name}_{block}", "id": f"undertone_{block}", "parameters": values, "states": STATE}
                        for block, values in chain.items()]
    names = [f"{name}_{block}" for block in chain]
    ports = [("out", "in"), ("0", "0"), ("0", "0"), ("out", "in")]
    graph["connections"] += [[a, out, b, into] for a, b, (out, into) in zip(names, names[1:], ports)]
    return snr_db


def test_a_short_frame_and_a_field_of_256():
    graph = {
        "options": {"parameters": {"id": "links", "generate_options": "no_gui", "run_options": "run"}, "states": STATE},
        "blocks": [], "connections": [], "metadata": {"file_format": 1},
    }
    short_db, far_db = add_link(graph, "short", b"ping", "--rate=1/2"), add_link(graph, "far", b"far off", "--q=256")
    assert short_db < -8 and far_db < -13.5, (short_db, far_db)
    Path("links.grc").write_text(yaml.safe_dump(graph))
    subprocess.run(["grcc", "-o", ".", "links.grc"], check=True)
    subprocess.run([sys.executable, "links.py"], check=True)
    for name, payload, snr_db in [("short", b"ping", short_db), ("far", b"far off", far_db)]:
        frames = [json.loads(line) for line in Path(f"{name}.jsonl").read_text().splitlines()]
        assert [frame["payload"] for frame in frames] == [payload.hex()] * 3, frames
        assert all(abs(frame["snr_db"] - snr_db) < 1.5 for frame in frames), (snr_db, frames)


if __name__ == "__main__":
    rig.main(globals())
