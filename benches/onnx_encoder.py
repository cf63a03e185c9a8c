"""The peer of multi's encoder: the same layers in ONNX Runtime, with its fused operators and 8-bit weights."""

import time
from pathlib import Path

import numpy
import onnx
import onnxruntime
from onnx import TensorProto, helper, numpy_helper
from onnxruntime.quantization import QuantType, quantize_dynamic
from safetensors.numpy import load_file

LAYERS, WIDTH, HEADS = 8, 768, 12


def build(weights: Path, output: Path) -> None:
    """The graph starts from the embeddings, so it does a little less than ours."""
    source = load_file(weights)
    nodes: list[onnx.NodeProto] = []
    tensors: list[onnx.TensorProto] = []

    def constant(*names: str) -> str:
        stacked = numpy.concatenate([source[name] for name in names]).T
        tensors.append(numpy_helper.from_array(numpy.ascontiguousarray(stacked), names[0]))
        return names[0]

    def node(operator: str, *inputs: str, heads: int | None = None) -> str:
        domain = "" if operator == "MatMul" else "com.microsoft"
        nodes.append(helper.make_node(operator, inputs, [f"value{len(nodes)}"], f"node{len(nodes)}", domain=domain))
        nodes[-1].attribute.extend([helper.make_attribute("num_heads", heads)] if heads else [])
        return str(nodes[-1].output[0])

    def add_and_normalise(change: str, rows: str, at: str) -> str:
        product = node("MatMul", change, constant(f"{at}.dense.weight"))
        rest = (constant(f"{at}.{name}") for name in ("LayerNorm.weight", "LayerNorm.bias", "dense.bias"))
        return node("SkipLayerNormalization", product, rows, *rest)

    rows = "rows"
    for at in (f"roberta.encoder.layer.{layer}" for layer in range(LAYERS)):
        parts = [f"{at}.attention.self.{part}" for part in ("query", "key", "value")]
        both = (constant(*(f"{part}.{kind}" for part in parts)) for kind in ("weight", "bias"))
        rows = add_and_normalise(node("Attention", rows, *both, "lengths", heads=HEADS), rows, f"{at}.attention.output")
        wide = node("MatMul", rows, constant(f"{at}.intermediate.dense.weight"))
        rows = add_and_normalise(
            node("BiasGelu", wide, constant(f"{at}.intermediate.dense.bias")), rows, f"{at}.output"
        )
    first, last = (helper.make_tensor_value_info(name, TensorProto.FLOAT, ["n", "m", WIDTH]) for name in ("rows", rows))
    lengths = helper.make_tensor_value_info("lengths", TensorProto.INT32, ["n"])
    operators = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
    graph = helper.make_graph(nodes, "encoder", [first, lengths], [last], tensors)
    model = helper.make_model(graph, opset_imports=operators, ir_version=9)
    quantize_dynamic(model, output, weight_type=QuantType.QInt8, extra_options={"DefaultTensorType": TensorProto.FLOAT})


class Peer:
    def __init__(self, model: Path) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        self._session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
        self._rows = numpy.random.default_rng(1).standard_normal((20_000, WIDTH), dtype=numpy.float32)

    def seconds(self, lengths: list[int], batch: int) -> float:
        """To read sentences of so many pieces. They are sorted first, so that there is little padding."""
        groups = [sorted(lengths)[start : start + batch] for start in range(0, len(lengths), batch)]
        began = time.perf_counter()
        for group in groups:
            rows = self._rows[: len(group) * group[-1]].reshape(len(group), -1, WIDTH)
            self._session.run(None, {"rows": rows, "lengths": numpy.array(group, dtype=numpy.int32)})
        return time.perf_counter() - began
