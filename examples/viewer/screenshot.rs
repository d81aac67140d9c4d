//! Draws a frame into a PNG file instead of the window.

use std::path::Path;

use crate::Result;
use crate::screen::Screen;
use crate::viewer::Viewer;

pub fn save(screen: &Screen, viewer: &mut Viewer, path: &Path) -> Result<()> {
    let [width, height] = screen.size().map(|side| side.max(1));
    let usage = wgpu::TextureUsages::COPY_SRC;
    let target =
        crate::render::attachment(&screen.device, [width, height], screen.format, 1, usage);
    viewer.state.is_paused = true;
    // The panel takes some frames to find its layout and its counts.
    let mut quiet_frames = 0;
    while quiet_frames < 3 {
        let start = std::time::Instant::now();
        viewer.frame(&target);
        screen.device.poll(wgpu::PollType::wait_indefinitely())?;
        screen.check()?;
        viewer.state.frame_time = start.elapsed();
        quiet_frames = if viewer.is_busy() { 0 } else { quiet_frames + 1 };
    }
    if let Some(error) = viewer.state.error.take() {
        return Err(error.into());
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&rgb(screen, &target)?)?;
    std::fs::write(path, bytes).map_err(|e| format!("cannot write {}: {e}", path.display()).into())
}

fn rgb(screen: &Screen, texture: &wgpu::Texture) -> Result<Vec<u8>> {
    let stride = (4 * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = screen.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("screenshot"),
        size: u64::from(stride) * u64::from(texture.height()),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
    let mut encoder = screen.device.create_command_encoder(&Default::default());
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    screen.queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    screen.device.poll(wgpu::PollType::wait_indefinitely())?;
    let order =
        if screen.format == wgpu::TextureFormat::Bgra8Unorm { [2, 1, 0] } else { [0, 1, 2] };
    let bytes = buffer.get_mapped_range(..)?;
    let pixels =
        bytes.chunks(stride as usize).flat_map(|row| row.chunks(4).take(texture.width() as usize));
    Ok(pixels.flat_map(|pixel| order.map(|channel| pixel[channel])).collect())
}
