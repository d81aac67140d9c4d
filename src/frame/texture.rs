//! The texture that holds a batch's control points: four words to a texel, row after row.

use wgpu::TextureFormat;

use crate::error::Error;
use crate::gpu::runtime::Context;
use crate::gpu::runtime::structs::TEXTURE_WIDTH as WIDTH;

pub(super) struct ControlTexture(wgpu::Texture);

impl ControlTexture {
    /// The format has four channels of 32 bits.
    pub fn new(device: &wgpu::Device, format: TextureFormat) -> Self {
        Self::with_rows(device, format, 1)
    }

    fn with_rows(device: &wgpu::Device, format: TextureFormat, rows: u32) -> Self {
        Self(device.create_texture(&wgpu::TextureDescriptor {
            label: Some("casteljau control points"),
            size: wgpu::Extent3d { width: WIDTH, height: rows, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
        }))
    }

    pub fn view(&self) -> wgpu::TextureView {
        self.0.create_view(&Default::default())
    }

    /// Makes the texture hold `words`, and returns that number rounded up to whole rows.
    pub fn reserve(&mut self, context: &Context, words: usize) -> Result<usize, Error> {
        let device = &context.device;
        let (row, most) = (4 * WIDTH as usize, device.limits().max_texture_dimension_2d);
        let rows = u32::try_from(words.div_ceil(row)).unwrap_or(u32::MAX).max(1);
        if rows > most {
            let limit = most as usize * row;
            return Err(Error::Device(format!(
                "{words} numbers of control points are past its limit of {limit}"
            )));
        }
        if rows > self.0.height() {
            let (format, rows) = (self.0.format(), rows.next_power_of_two().min(most));
            *self = context.catch(|| Ok(Self::with_rows(device, format, rows)))?;
        }
        Ok(rows as usize * row)
    }

    /// Writes whole rows before the next submission.
    pub fn upload<Word: bytemuck::Pod>(&self, queue: &wgpu::Queue, words: &[Word]) {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(16 * WIDTH), ..Default::default() };
        let size = wgpu::Extent3d { height: words.len() as u32 / (4 * WIDTH), ..self.0.size() };
        queue.write_texture(self.0.as_image_copy(), bytemuck::cast_slice(words), layout, size);
    }
}
