"""The version of the pickle format, which ``docs/conventions.rst`` describes."""

FORMAT_VERSION = 1


def check_format(version: int) -> None:
    if version != FORMAT_VERSION:
        raise ValueError(
            f"this object was stored in format {version}, and this sage_dl reads format "
            f"{FORMAT_VERSION}; upgrade sage_dl"
        )
