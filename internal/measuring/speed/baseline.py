"""Level 1 with the paper's features in PyTorch, as a yardstick for speed.

It is written the usual way: gather, concatenate, MLP, scatter. It prints one line
in the format of a Go benchmark. `make speed` runs it; see docs/results/speed.md.
"""

import argparse
import ctypes
import ctypes.util
import itertools
import sys
import time
from typing import Callable, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

NODE, EDGE, HIDDEN, NARROW, LAYERS = 6, 9, 64, 32, 4
CHAINS, BATCH = 4160, 128  # as in train/speed_test.go


class Batch(NamedTuple):
    """Chains as one graph. The edges along them come before those against."""

    nodes: Tensor  # [tasks, NODE]
    edges: Tensor  # [2 * edges, EDGE]
    source: Tensor  # [2 * edges]
    target: Tensor  # [2 * edges]
    chain: Tensor  # [tasks]: the chain of each task
    lengths: Tensor  # [chains, 1]
    labels: Tensor  # [edges]
    ages: Tensor  # [chains, 1]


def random_batch(lengths: list[int]) -> Batch:
    sizes = torch.tensor(lengths)
    chain = torch.repeat_interleave(sizes)
    first = torch.nonzero(chain[:-1] == chain[1:]).flatten()
    return Batch(
        nodes=torch.randn(len(chain), NODE),
        edges=torch.randn(2 * len(first), EDGE),
        source=torch.cat([first, first + 1]),
        target=torch.cat([first + 1, first]),
        chain=chain,
        lengths=sizes.float().unsqueeze(1),
        labels=torch.randint(2, (len(first),)),
        ages=torch.rand(len(lengths), 1),
    )


def mlp(*sizes: int) -> nn.Sequential:
    steps: list[nn.Module] = []
    for inputs, outputs in zip(sizes, sizes[1:]):
        steps += [nn.Linear(inputs, outputs), nn.ReLU(inplace=True)]
    return nn.Sequential(*steps[:-1])


def pairs(h: Tensor, source: Tensor, target: Tensor, edges: Tensor) -> Tensor:
    ends = [h.index_select(0, source), h.index_select(0, target)]
    return torch.cat([*ends, edges], dim=1)


class Level1(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        pair = 2 * HIDDEN + EDGE
        self.encoder = nn.Linear(NODE, HIDDEN)
        self.messages = nn.ModuleList(mlp(pair, HIDDEN, HIDDEN) for _ in range(LAYERS))
        self.norms = nn.ModuleList(nn.LayerNorm(HIDDEN) for _ in range(LAYERS))
        self.edge = mlp(pair, HIDDEN, NARROW, 2)
        self.age = mlp(HIDDEN, NARROW, 1)

    def forward(self, b: Batch) -> tuple[Tensor, Tensor]:
        """Returns the edges' logits and the tasks' vectors."""
        h = self.encoder(b.nodes)
        for message, norm in zip(self.messages, self.norms):
            sent = message(pairs(h, b.source, b.target, b.edges))
            h = norm(h.index_add(0, b.target, sent))
        n = len(b.labels)
        return self.edge(pairs(h, b.source[:n], b.target[:n], b.edges[:n])), h

    def loss(self, b: Batch) -> Tensor:
        logits, h = self.forward(b)
        pooled = h.new_zeros(len(b.ages), HIDDEN).index_add(0, b.chain, h) / b.lengths
        age_loss = functional.mse_loss(self.age(pooled), b.ages)
        return functional.cross_entropy(logits, b.labels) + 0.1 * age_loss


def seconds_a_call(step: Callable[[], object], seconds: float) -> float:
    for _ in range(10):
        step()
    calls, start = 0, time.perf_counter()
    while (took := time.perf_counter() - start) < seconds:
        step()
        calls += 1
    return took / calls


def training(seconds: float) -> str:
    """Times forward, backward and Adam. The batches are made beforehand."""
    net = Level1()
    adam = torch.optim.Adam(net.parameters(), lr=1e-4)
    lengths = [3 + i % 13 for i in range(CHAINS)]
    starts = range(0, CHAINS - BATCH + 1, BATCH)
    batches = itertools.cycle([random_batch(lengths[i:][:BATCH]) for i in starts])

    def step() -> None:
        adam.zero_grad(set_to_none=True)
        torch.autograd.backward(net.loss(next(batches)))
        adam.step()

    return f"{BATCH / seconds_a_call(step, seconds):.0f} chains/s"


def inference(seconds: float) -> str:
    net, batch = Level1().eval(), random_batch([9])
    with torch.inference_mode():
        return f"{1e9 * seconds_a_call(lambda: net(batch), seconds):.0f} ns/op"


def blas_name() -> str:
    """Names the BLAS. Debian's default one would flatter us many times over."""
    if "BLAS_INFO=mkl" in torch.__config__.show():
        return "MKL"
    try:
        blas = ctypes.CDLL(ctypes.util.find_library("blas"))
        blas.openblas_get_corename.restype = ctypes.c_char_p
    except (OSError, AttributeError):
        sys.exit("PyTorch has no fast BLAS: install libopenblas0-pthread")
    return f"OpenBLAS-{blas.openblas_get_corename().decode()}"


def main() -> None:
    tasks = {"training": training, "inference": inference}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=tasks)
    parser.add_argument("--seconds", type=float, default=1.0)
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(1)
    name = f"BenchmarkPyTorch/{torch.__version__}/{blas_name()}"
    print(name, 1, tasks[args.task](args.seconds))


if __name__ == "__main__":
    main()
