"""The recorded commands of a script, and the model that they build again."""

import io
import re
import tempfile
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from analyses.opensees.loader import ROUTINE_OUTPUT, empty_model
from frames import FrameError

Call = list[Any]  # a command's name, and then its arguments


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


DAMPING = _names(
    "rayleigh modalDamping modalDampingQ setElementRayleighDampingFactors setElementRayleighFactors"
)
MODEL = DAMPING | _names(
    """model node mass fix fixX fixY fixZ equalDOF equalDOF_Mixed rigidDiaphragm rigidLink element
    uniaxialMaterial nDMaterial section fiber patch layer geomTransf beamIntegration frictionModel
    limitCurve hystereticBackbone stiffnessDegradation strengthDegradation unloadingRule damping
    region block2D block3D mesh remesh pressureConstraint remove parameter addToParameter
    updateParameter setParameter updateMaterialStage InitialStateAnalysis setCreep setNodeCoord
    setNodeDisp setNodeVel setNodeAccel setNodePressure setNodeTemperature setStartNodeTag
    updateElementDomain domainChange loadConst setTime reset"""
)
LOADS = _names("timeSeries pattern load eleLoad sp")
SOLVER = _names(
    "constraints numberer system test algorithm integrator analysis analyze wipeAnalysis initialize"
)
REPLAYED = MODEL | LOADS | SOLVER | {"eigen"}
GENERAL = "UmfPack"  # the system of equations that takes any model

# Elements that open a connection, and any argument that names a file.
_REACHES_OUT = re.compile(r"(?i)genericClient|adapter|actuator\w*|-file\w*|-xml|-binary|.*[/\\].*")
_PROBLEM = re.compile(r"(?i)warning|error|fail|invalid|unknown|singular")


def quoted(call: Call) -> str:
    text = " ".join(f"{word:.6g}" if isinstance(word, float) else str(word) for word in call[:40])
    return f"`{text}`" if len(text) <= 160 else f"`{text[:156]} ...`"


def sets_damping(call: Call) -> bool:
    return call[0] in DAMPING or (call[0] == "region" and "-rayleigh" in call)


def check_replayable(call: Call) -> None:
    """A list may come from someone else's databank, so it may do nothing but build a model."""
    words = [word for each in call[1:] for word in (each if isinstance(each, list) else [each])]
    if call[0] not in REPLAYED or any(
        isinstance(word, str) and _REACHES_OUT.fullmatch(word) for word in words
    ):
        raise FrameError(
            f"{quoted(call)} reaches outside the model, to a file or another program, so it "
            "cannot be replayed. Give its values in the script itself"
        )


class Complaints(io.StringIO):
    """Takes what OpenSees prints, and keeps the last lines and a count of the telling ones."""

    def __init__(self) -> None:
        super().__init__()
        self.last: deque[str] = deque(maxlen=4)
        self._counts: Counter[str] = Counter()
        self._unfinished = ""

    def write(self, text: str) -> int:
        *lines, self._unfinished = (self._unfinished + text).split("\n")
        for line in filter(None, map(str.strip, lines)):
            self.last.append(line[:200])
            if _PROBLEM.search(line) and not ROUTINE_OUTPUT.search(line):
                self._counts[re.sub(r"\s*\(dW.*|[-+]?\d*\.\d+(e[-+]?\d+)?", "", line)[:200]] += 1
        return len(text)

    def forget(self) -> None:
        self.last.clear()
        self._counts.clear()
        self._unfinished = ""

    def said(self) -> str:
        """The last lines, to end a message with."""
        lines = [*self.last, self._unfinished.strip()]
        return f'. OpenSees says: "{" ".join(lines).strip()}"' if any(lines) else ""

    def commonest(self) -> str:
        return next((line for line, _ in self._counts.most_common(1)), "")


@dataclass(frozen=True)
class Recording:
    """The commands that build a model and bring it under gravity."""

    calls: list[Call]
    constraints: Call  # the script's own handler: another may tie its nodes differently

    @contextmanager
    def replayed(self) -> Iterator[tuple[ModuleType, Complaints]]:
        """OpenSees with the model in it, gravity held constant, and the time at zero."""
        for call in (*self.calls, self.constraints):
            check_replayable(call)
        with ExitStack() as stack:
            ops = stack.enter_context(empty_model())
            complaints = stack.enter_context(redirect_stderr(Complaints()))
            if any(call[0] == "limitCurve" for call in self.calls):  # these log to a file
                stack.enter_context(chdir(stack.enter_context(tempfile.TemporaryDirectory())))
            for call in self.calls:
                try:
                    getattr(ops, call[0])(*call[1:])
                except ops.OpenSeesError:
                    raise FrameError(
                        f"{quoted(call)} fails when it is replayed{complaints.said()}"
                    ) from None
            ops.loadConst("-time", 0.0)
            ops.wipeAnalysis()
            complaints.forget()
            yield ops, complaints

    def start_analysis(
        self, ops: ModuleType, analysis: str, *integrator: float | str, system: str = GENERAL
    ) -> None:
        ops.wipeAnalysis()
        ops.constraints(*self.constraints[1:])
        ops.numberer("RCM")
        ops.system(system)
        ops.test("NormDispIncr", 1.0, 1)
        ops.algorithm("Linear")
        ops.integrator(*integrator)
        ops.analysis(analysis)

    @property
    def free_tag(self) -> int:
        """This tag and those above it belong to no series or pattern of the script."""
        tags = [call[2] for call in self.calls if call[0] in ("timeSeries", "pattern")]
        return 1 + int(max(tags, default=0))
