"""The state in a pickle. It has a version, so that later releases can open it."""

from typing import Any

State = dict[str, Any]

_VERSION = 1


def state(**content: object) -> State:
    """Returns the state that holds `content`."""
    return {"version": _VERSION, **content}


def checked(state: State) -> State:
    """Returns `state`, if this release can read it."""
    if state.get("version") != _VERSION:
        raise ValueError(
            f"the pickle has version {state.get('version')} of casteljau's format, and this "
            f"release reads version {_VERSION}; upgrade casteljau"
        )
    return state
