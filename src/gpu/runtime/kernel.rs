//! Compiles a shader, and finds out from it what is to be bound.

use naga::{AddressSpace, ImageClass, ScalarKind, StorageAccess, TypeInner};
use wgpu::{BindGroupLayoutEntry, BindingType, BufferBindingType, TextureSampleType};

use super::{Context, IN_BROWSER, Source, dump};
use crate::error::Error;

/// A compute pipeline whose entry point is `main`.
pub(super) struct Kernel {
    pub pipeline: wgpu::ComputePipeline,
    pub layout: wgpu::BindGroupLayout,
    /// The name and the binding number of each resource that the shader declares.
    pub bindings: Vec<(String, u32)>,
}

impl Kernel {
    pub fn compile(context: &Context, source: &Source) -> Result<Self, Error> {
        let (device, text) = (&context.device, source.text(context.grid));
        dump::write(source, &text);
        let module = naga::front::wgsl::parse_str(&text)
            .map_err(|error| Error::Device(error.emit_to_string(&text)))?;
        let variables = module.global_variables.iter().map(|(_, variable)| variable);
        let (bindings, entries): (_, Vec<_>) =
            variables.filter_map(|it| reflect(it, &module)).unzip();
        #[cfg(test)]
        let text = crate::internal_tests::modes::text_to_compile(text);
        let name = format!("casteljau {}", source.path);
        let (label, source) = (Some(name.as_str()), wgpu::ShaderSource::Wgsl(text.into()));
        let layout = wgpu::BindGroupLayoutDescriptor { label, entries: &entries };
        let layout = device.create_bind_group_layout(&layout);
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts: &[Some(&layout)],
                immediate_size: 0,
            })),
            module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: Some("main"),
            // No shader uses a word of workgroup memory that it has not written.
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        });
        if IN_BROWSER {
            // This raises an error of validation if the browser could not compile the pipeline.
            pipeline.get_bind_group_layout(0);
        }
        Ok(Self { pipeline, layout, bindings })
    }
}

/// The name and binding number of a variable that is a resource, and its entry in the layout.
fn reflect(
    variable: &naga::GlobalVariable,
    module: &naga::Module,
) -> Option<((String, u32), BindGroupLayoutEntry)> {
    let (name, binding) = (variable.name.clone()?, variable.binding.as_ref()?.binding);
    let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let ty = match variable.space {
        AddressSpace::Uniform => buffer(BufferBindingType::Uniform),
        AddressSpace::Storage { access } => {
            buffer(BufferBindingType::Storage { read_only: !access.contains(StorageAccess::STORE) })
        }
        _ => BindingType::Texture {
            sample_type: match module.types[variable.ty].inner {
                TypeInner::Image {
                    class: ImageClass::Sampled { kind: ScalarKind::Sint, .. },
                    ..
                } => TextureSampleType::Sint,
                _ => TextureSampleType::Float { filterable: false },
            },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        },
    };
    let visibility = wgpu::ShaderStages::COMPUTE;
    Some(((name, binding), BindGroupLayoutEntry { binding, visibility, ty, count: None }))
}
