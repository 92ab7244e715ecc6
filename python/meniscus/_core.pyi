# The compiled module, python/binding/. The modules beside it give its names their types.
from typing import Any

def __getattr__(name: str) -> Any: ...
