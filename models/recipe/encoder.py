"""The first layers of XLM-RoBERTa, frozen, with a low-rank adapter on each matrix."""

from pathlib import Path
from typing import Any

import torch
from safetensors.torch import load_file
from torch import Tensor, nn
from torch.nn import functional

LAYERS, WIDTH, HEADS, RANK = 8, 768, 12, 32
FIRST_POSITION = 2


class ByteMatrix:
    """A matrix in 8 bits, whose product is twice as fast as in bfloat16 on a processor with VNNI."""

    def __init__(self, weight: Tensor) -> None:
        self._steps = weight.abs().amax(1).clamp_min(1e-8) / 127
        rounded = (weight / self._steps[:, None]).round().to(torch.int8)
        self._packed = torch.ops.onednn.qlinear_prepack(rounded, [768, weight.shape[1]])
        self._zeros = torch.zeros(len(weight), dtype=torch.long)

    def times(self, rows: Tensor) -> Tensor:
        scales = (126 / rows.abs().amax(1, keepdim=True).float().clamp_min(1e-20)).bfloat16()
        rounded = (rows * scales).round_().to(torch.int8).view(torch.uint8).bitwise_xor_(128)
        product: Tensor = torch.ops.onednn.qlinear_pointwise(
            rounded, 1.0, 128, self._packed, self._steps, self._zeros, None, 1.0, 0, torch.bfloat16, "none", [], ""
        )
        return product.div_(scales)


class ByteProduct(torch.autograd.Function):
    """The frozen product in 8 bits, both ways, and the adapter's in bfloat16."""

    @staticmethod
    def forward(context: Any, rows: Tensor, down: Tensor, up: Tensor, bias: Tensor, owner: "Adapted") -> Tensor:
        narrow = rows @ down.T
        context.save_for_backward(rows, narrow, down, up)
        context.owner = owner
        return owner.forwards.times(rows).addmm_(narrow, up.T).add_(bias)

    @staticmethod
    def backward(context: Any, *slopes: Tensor) -> tuple[Tensor | None, ...]:
        rows, narrow, down, up = context.saved_tensors
        slope = slopes[0].contiguous()
        narrow_slope = slope @ up
        below = None
        if context.needs_input_grad[0]:
            below = context.owner.backwards.times(slope).addmm_(narrow_slope, down)
        return below, narrow_slope.T @ rows, slope.T @ narrow, slope.sum(0), None


class Adapted(nn.Module):
    """A frozen matrix and its adapter.

    A few of the encoder's channels are many times larger than the rest, and would take all the range of a
    byte. So each input is first centred and scaled, and the matrix is changed to make up for it.
    """

    centre: Tensor
    scale: Tensor

    def __init__(self, weight: Tensor, bias: Tensor, smooths: bool = True) -> None:
        super().__init__()
        outputs, inputs = weight.shape
        self._weight, self._bias, self._smooths = weight, bias, smooths
        self.down = nn.Parameter(torch.randn(RANK, inputs) / inputs**0.5)
        self.up = nn.Parameter(torch.zeros(outputs, RANK))
        self.shift = nn.Parameter(torch.zeros(outputs))
        self.register_buffer("centre", torch.zeros(inputs))
        self.register_buffer("scale", torch.ones(inputs))
        self.measuring = False

    def pack(self) -> None:
        scaled = self._weight / self.scale
        self.forwards, self.backwards = ByteMatrix(scaled), ByteMatrix(scaled.T.contiguous())
        self._centred_bias = self._bias + self._weight @ self.centre

    def forward(self, rows: Tensor) -> Tensor:
        if self.measuring and self._smooths:
            self.centre.copy_(rows.mean(0))
            reach = (rows - self.centre).abs().amax(0)
            self.scale.copy_((reach.median() / reach).clamp(max=1) ** 0.75)
        if rows.dtype == torch.float32:
            adapted = (rows - self.centre) * self.scale @ self.down.T @ self.up.T
            return functional.linear(rows, self._weight, self._bias + self.shift) + adapted
        if self._smooths:
            rows = torch.addcmul((-self.centre * self.scale).bfloat16(), rows, self.scale.bfloat16())
        parts = (self.down, self.up, self._centred_bias + self.shift)
        product: Tensor = ByteProduct.apply(rows, *(part.bfloat16() for part in parts), self)
        return product


class Layer(nn.Module):
    """A transformer layer that normalises after each sum, as BERT's does."""

    def __init__(self, width: int, heads: int, matrices: list[nn.Module]) -> None:
        super().__init__()
        self._heads = heads
        self.attend, self.merge, self.widen, self.narrow = matrices
        self.attended, self.output = nn.LayerNorm(width), nn.LayerNorm(width)

    def forward(self, rows: Tensor, bias: Tensor, dropout: float = 0.0) -> Tensor:
        """`rows` holds equally long sentences one after another, and `bias` is added to their attention."""
        sentences, length = bias.shape[0], bias.shape[-1]
        query, key, value = self.attend(rows).view(sentences, length, 3, self._heads, -1).permute(2, 0, 3, 1, 4)
        weights = (query @ key.transpose(2, 3) * query.shape[-1] ** -0.5 + bias).softmax(-1)
        mixed = (weights.to(value.dtype) @ value).transpose(1, 2).reshape(rows.shape)
        rows = self.attended(rows + functional.dropout(self.merge(mixed), dropout))
        change = self.narrow(functional.gelu(self.widen(rows)))
        output: Tensor = self.output(rows + functional.dropout(change, dropout))
        return output


class Encoder(nn.Module):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        stored = {name.removeprefix("roberta."): t for name, t in load_file(folder / "model.safetensors").items()}

        def pair(*names: str) -> tuple[Tensor, Tensor]:
            return torch.cat([stored[f"{n}.weight"] for n in names]), torch.cat([stored[f"{n}.bias"] for n in names])

        self._pieces = stored["embeddings.word_embeddings.weight"]
        kind = stored["embeddings.token_type_embeddings.weight"][0]
        self._positions = stored["embeddings.position_embeddings.weight"][FIRST_POSITION:] + kind
        self._norm = pair("embeddings.LayerNorm")
        self.layers = nn.ModuleList()
        for number in range(LAYERS):
            at = f"encoder.layer.{number}"
            matrices: list[nn.Module] = [
                Adapted(*pair(*(f"{at}.attention.self.{part}" for part in ("query", "key", "value")))),
                Adapted(*pair(f"{at}.attention.output.dense"), smooths=False),
                Adapted(*pair(f"{at}.intermediate.dense")),
                Adapted(*pair(f"{at}.output.dense"), smooths=False),
            ]
            layer = Layer(WIDTH, HEADS, matrices)
            for norm, name in ((layer.attended, "attention.output"), (layer.output, "output")):
                norm.weight.data, norm.bias.data = pair(f"{at}.{name}.LayerNorm")
                norm.requires_grad_(False)
            self.layers.append(layer)

    def adapted(self) -> list[Adapted]:
        return [module for module in self.modules() if isinstance(module, Adapted)]

    def forward(self, pieces: Tensor, present: Tensor, exact: bool) -> list[Tensor]:
        """Each layer's output, a row for each piece."""
        summed = self._pieces[pieces] + self._positions[: pieces.shape[1]]
        rows = functional.layer_norm(summed, [WIDTH], *self._norm).flatten(0, 1)
        bias = torch.where(present, 0.0, -1e4)[:, None, None, :]
        states = [rows if exact else rows.bfloat16()]
        for layer in self.layers:
            states.append(layer(states[-1], bias))
        return states[1:]
