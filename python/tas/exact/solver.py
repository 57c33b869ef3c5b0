"""HiGHS, set up as both models use it."""

import highspy


def quiet_solver() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    set_options(highs, output_flag=False, threads=1)
    return highs


def set_options(highs: highspy.Highs, **options: bool | int | float | str) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS refuses {name}={value}")


def run(highs: highspy.Highs) -> None:
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kMemoryLimit:
        raise MemoryError
