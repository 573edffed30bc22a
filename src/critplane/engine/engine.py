"""The engine: it runs any assessments on any study."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from ..assessments.assessment import Assessment, Evaluation, Findings, Found, loading_for
from ..formats.lazy import LazyArray
from ..model import StressArray
from ..result import Flag
from ..study.loading import Loading
from ..study.study import MaterialRegion, Study
from .checkpoint import Checkpoint
from .chunks import SweepArrays, node_chunks, on_threads
from .cluster import Cluster
from .progress import progress_bar


@dataclass(frozen=True)
class Engine:
    study: Study
    progress: bool = False
    checkpoint: Checkpoint | None = None
    cluster: Cluster | None = None

    def run(self, assessments: Sequence[Assessment]) -> Findings:
        study, found, findings = self.study, {}, Findings()
        for region in study.regions:
            evaluations = [
                each for assessment in assessments for each in assessment.evaluations(study, region)
            ]
            found[region.name] = self.sweep(region, evaluations)
            for assessment in assessments:
                assessment.complete(study, region, found[region.name], self.sweep)
        for assessment in assessments:
            assessment.conclude(study, found, findings)
        return findings

    def sweep(self, region: MaterialRegion, evaluations: Sequence[Evaluation]) -> Found:
        """Under critical distances, a shallow node takes the result of the surface node above it."""
        loading, sides = loading_for(self.study, region, evaluations), region.sides
        if region.averaged is None:
            return self._in_chunks(loading, sides, evaluations)
        sources = region.sources(sides)
        needed = np.union1d(sides, sources)
        found = self._in_chunks(loading, needed, evaluations)
        is_invalid = np.isnan(found[evaluations[0].name]["severity"][np.searchsorted(needed, sides)])
        sources = np.where(is_invalid, sides, sources)
        rows = np.searchsorted(needed, sources)
        found = {name: {key: each[rows] for key, each in arrays.items()} for name, arrays in found.items()}
        self._meet_own_limits(found, loading, sides, sources, evaluations)
        for arrays in found.values():
            arrays["source"] = sources
            if "flags" in arrays:
                arrays["flags"][region.averaged.averaging.leaves_body[sources]] |= np.uint16(
                    Flag.PATH_LEAVES_BODY
                )
        return found

    def _meet_own_limits(
        self,
        found: Found,
        loading: Loading,
        sides: np.ndarray,
        sources: np.ndarray,
        evaluations: Sequence[Evaluation],
    ) -> None:
        """A node that takes a surface node's stress must still meet its own defect and hardness."""
        scale = loading.limit_scale
        if scale is None or not len(rows := np.flatnonzero(scale[sides] != scale[sources])):
            return
        source_of = np.arange(len(scale))
        source_of[sides] = sources
        redirected = replace(
            loading,
            stress=_taken_from(loading.stress, source_of),
            static=None if loading.static is None else _taken_from(loading.static, source_of),
            surface_normals=None if loading.surface_normals is None else loading.surface_normals[source_of],
        )
        for name, arrays in self._in_chunks(redirected, sides[rows], evaluations).items():
            for key, values in arrays.items():
                found[name][key][rows] = values

    def _in_chunks(self, loading: Loading, sides: np.ndarray, evaluations: Sequence[Evaluation]) -> Found:
        swept, threads = SweepArrays(len(sides)), self.study.threads
        if self.checkpoint:
            self.checkpoint.begin(swept)
        chunks = node_chunks(loading, sides, evaluations, swept.done, threads)
        if self.cluster:
            blocks = self.cluster.evaluate(loading, chunks, evaluations)
        else:
            blocks = on_threads(loading, chunks, evaluations, threads)
        with closing(blocks), progress_bar(swept.count, self.progress, swept.done) as bar:
            for block in blocks:
                bar.update(swept.add(block))
                if self.checkpoint:
                    self.checkpoint.keep(swept)
        found: Found = {}
        for evaluation, arrays in zip(evaluations, swept.arrays, strict=True):
            joined = found.setdefault(evaluation.name, {})
            if "flags" in joined and "flags" in arrays:
                arrays["flags"] |= joined["flags"]
            joined |= arrays
        return found


def _taken_from(stress: StressArray, source_of: np.ndarray) -> StressArray:
    def read_rows(rows: np.ndarray) -> np.ndarray:
        distinct, places = np.unique(source_of[rows], return_inverse=True)
        return np.asarray(stress[distinct], float)[places]

    return LazyArray((len(source_of), stress.shape[1], 6), np.dtype(float), read_rows)
