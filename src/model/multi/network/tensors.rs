//! Reading named tensors from a safetensors file, with their shapes checked.

use half::f16;
use half::slice::HalfFloatSliceExt;
use safetensors::{Dtype, SafeTensors};

use super::matrix::Rounded;
use super::{Dense, Linear, Matrix, Norm, Scaling};

/// Errors say what is wrong with the file.
pub struct Tensors<'a> {
    bytes: &'a [u8],
    tensors: SafeTensors<'a>,
}

pub fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()
}

impl<'a> Tensors<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self, String> {
        Ok(Self { bytes, tensors: SafeTensors::deserialize(bytes).map_err(|error| error.to_string())? })
    }

    /// One entry of the header's metadata.
    pub fn note(&self, key: &str) -> Option<String> {
        SafeTensors::read_metadata(self.bytes).ok()?.1.metadata().as_ref()?.get(key).cloned()
    }

    pub fn has(&self, name: &str) -> bool {
        self.tensors.tensor(name).is_ok()
    }

    /// How many of `prefix.0.suffix`, `prefix.1.suffix` and so on there are.
    pub fn count(&self, prefix: &str, suffix: &str) -> usize {
        (0..).take_while(|number| self.has(&format!("{prefix}.{number}.{suffix}"))).count()
    }

    /// The tensor's type, the length of its rows, and its bytes.
    pub fn raw(&self, name: &str) -> Result<(Dtype, usize, &'a [u8]), String> {
        let tensor = self.tensors.tensor(name).map_err(|_| format!("it has no tensor ‘{name}’"))?;
        let columns = tensor.shape().last().filter(|_| !tensor.data().is_empty());
        Ok((tensor.dtype(), *columns.ok_or_else(|| format!("‘{name}’ is empty"))?, tensor.data()))
    }

    /// A vector is a matrix of one row. Bytes have their rows' steps in `name.steps`.
    pub fn any(&self, name: &str) -> Result<Matrix, String> {
        match self.raw(name)? {
            (Dtype::F32, columns, bytes) => Ok(Matrix::new(columns, floats(bytes))),
            (Dtype::F16, columns, bytes) => {
                let halves: Vec<f16> =
                    bytes.as_chunks().0.iter().map(|&bytes| f16::from_le_bytes(bytes)).collect();
                Ok(Matrix::new(columns, halves.to_f32_vec()))
            }
            (Dtype::I8, columns, bytes) => {
                let steps = floats(self.raw(&format!("{name}.steps"))?.2);
                Ok(Rounded::from_parts(columns, steps, bytes.to_vec()).try_into()?)
            }
            (other, ..) => Err(format!("‘{name}’ holds {other}")),
        }
    }

    /// A side that is `None` may have any length.
    pub fn matrix(&self, name: &str, rows: Option<usize>, columns: Option<usize>) -> Result<Matrix, String> {
        let matrix = self.any(name)?;
        let fits =
            rows.is_none_or(|rows| rows == matrix.rows()) && columns.is_none_or(|c| c == matrix.columns());
        if fits { Ok(matrix) } else { Err(format!("‘{name}’ has the wrong shape")) }
    }

    pub fn vector(&self, name: &str, length: usize) -> Result<Vec<f32>, String> {
        Ok(self.matrix(name, Some(1), Some(length))?.values().to_vec())
    }

    /// `name.weight` and `name.bias`.
    pub fn affine(
        &self,
        name: &str,
        inputs: usize,
        outputs: Option<usize>,
    ) -> Result<(Matrix, Vec<f32>), String> {
        let weights = self.matrix(&format!("{name}.weight"), outputs, Some(inputs))?;
        let bias = self.vector(&format!("{name}.bias"), weights.rows())?;
        Ok((weights, bias))
    }

    pub fn linear(&self, name: &str, inputs: usize, outputs: Option<usize>) -> Result<Linear, String> {
        self.affine(name, inputs, outputs).map(|(weights, bias)| Linear::new(None, &weights, bias))
    }

    pub fn dense(&self, name: &str, inputs: usize, outputs: usize) -> Result<Dense, String> {
        self.affine(name, inputs, Some(outputs)).map(|(weights, bias)| Dense::new(weights, bias))
    }

    pub fn norm(&self, name: &str, width: usize) -> Result<Norm, String> {
        Ok(Norm::new(
            self.vector(&format!("{name}.weight"), width)?,
            self.vector(&format!("{name}.bias"), width)?,
        ))
    }

    /// `{prefix}centre` and `{prefix}scale`.
    pub fn scaling(&self, prefix: &str, width: usize) -> Result<Scaling, String> {
        Ok(Scaling::new(
            self.vector(&format!("{prefix}centre"), width)?,
            self.vector(&format!("{prefix}scale"), width)?,
        ))
    }

    /// The layer `name`, whose maps are made by `map(name, inputs, outputs)`.
    pub fn layer_parts(
        &self,
        name: &str,
        width: usize,
        map: impl Fn(&str, usize, Option<usize>) -> Result<Linear, String>,
    ) -> Result<([Linear; 4], [Norm; 2]), String> {
        let [attend, merge, widen, narrow] = super::MAPS.map(|map| format!("{name}.{map}"));
        let widen = map(&widen, width, None)?;
        let narrow = map(&narrow, widen.outputs(), Some(width))?;
        Ok((
            [map(&attend, width, Some(3 * width))?, map(&merge, width, Some(width))?, widen, narrow],
            [self.norm(&format!("{name}.attended"), width)?, self.norm(&format!("{name}.output"), width)?],
        ))
    }
}
