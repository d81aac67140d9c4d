//! Writes STEP files of turned parts and of assemblies of them. No face has a seam.

use std::f64::consts::TAU;
use std::fmt::Display;

/// A corner (ρ, z) of a profile, and the centre of the arc that leads from it to the next, if one does.
pub type Corner = ([f64; 2], Option<[f64; 2]>);

/// A ring of equal holes through a part, parallel to its axis, between two flat faces at the heights `ends`.
#[derive(Clone, Copy, Default)]
pub struct Holes {
    pub count: usize,
    pub pitch_radius: f64,
    pub radius: f64,
    pub ends: [f64; 2],
}

impl Holes {
    pub fn centres(self) -> impl Iterator<Item = [f64; 2]> {
        let angles = (0..self.count).map(move |hole| TAU * hole as f64 / self.count as f64);
        angles.map(move |angle| [angle.cos(), angle.sin()].map(|it| it * self.pitch_radius))
    }
}

/// A product, by the entities that an assembly needs of it.
#[derive(Clone)]
pub struct Product {
    pub definition: String,
    pub shape: String,
    origin: String,
}

pub struct Step {
    entities: Vec<String>,
    /// The context of the shapes that are added next.
    pub context: String,
    product_context: String,
    definition_context: String,
}

/// A real number, with the digits that a CAD system writes.
pub fn real(value: f64) -> String {
    let text = format!("{:.12}", value + 0.0);
    text.trim_end_matches('0').into()
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

impl Step {
    /// An empty file in millimetres and radians.
    pub fn new() -> Self {
        let [context, product_context, definition_context] = Default::default();
        let mut step = Self { entities: Vec::new(), context, product_context, definition_context };
        let application = step.add("APPLICATION_CONTEXT('automotive design')");
        step.add(format!("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"));
        step.product_context = step.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        step.definition_context = step
            .add(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let length = step.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
        let angle = step.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        step.use_units(&length, &angle);
        step
    }

    pub fn use_units(&mut self, length: &str, angle: &str) {
        let units = format!("GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))");
        self.context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3){units}REPRESENTATION_CONTEXT('',''))"
        ));
    }

    /// Adds an entity, and gives its `#id`.
    pub fn add(&mut self, entity: impl Display) -> String {
        let id = format!("#{}", self.entities.len() + 1);
        self.entities.push(format!("{id}={entity};\n"));
        id
    }

    pub fn text(&self) -> String {
        let header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'casteljau','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));";
        format!(
            "ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.entities.concat()
        )
    }

    pub fn point(&mut self, point: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({}))", point.map(real).join(",")))
    }

    /// Axes at `origin` whose z is `z`, or else the default.
    pub fn axes(&mut self, origin: [f64; 3], z: Option<[f64; 3]>) -> String {
        let origin = self.point(origin);
        let z = z
            .map_or("$".into(), |z| self.add(format!("DIRECTION('',({}))", z.map(real).join(","))));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},$)"))
    }

    /// The closed edge of a circle about z.
    pub fn circle(&mut self, [x, y, z]: [f64; 3], radius: f64) -> String {
        let (axes, start) = (self.axes([x, y, z], None), self.point([x + radius, y, z]));
        let (vertex, circle) = (
            self.add(format!("VERTEX_POINT('',{start})")),
            self.add(format!("CIRCLE('',{axes},{})", real(radius))),
        );
        self.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
    }

    /// A face each of whose loops is one closed edge, forward or not.
    pub fn face(&mut self, surface: &str, same_sense: bool, loops: &[(&str, bool)]) -> String {
        let bound = |&(edge, is_forward): &(&str, bool)| {
            let oriented = self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", flag(is_forward)));
            let edges = self.add(format!("EDGE_LOOP('',({oriented}))"));
            self.add(format!("FACE_BOUND('',{edges},.T.)"))
        };
        let (bounds, surface) =
            (loops.iter().map(bound).collect::<Vec<_>>().join(","), self.add(surface));
        self.add(format!("ADVANCED_FACE('',({bounds}),{surface},{})", flag(same_sense)))
    }

    /// The faces of a profile that is turned about z. It runs counter-clockwise, and its arcs are short.
    pub fn turned_faces(&mut self, profile: &[Corner], holes: Holes) -> Vec<String> {
        let circles: Vec<_> = profile
            .iter()
            .map(|&([radius, z], _)| (radius > 0.0).then(|| self.circle([0.0, 0.0, z], radius)))
            .collect();
        let rims: Vec<_> = holes
            .centres()
            .map(|[x, y]| holes.ends.map(|z| self.circle([x, y, z], holes.radius)))
            .collect();
        let mut faces = Vec::new();
        for (index, &([radius, z], centre)) in profile.iter().enumerate() {
            let next = (index + 1) % profile.len();
            let [outward, up] = [profile[next].0[0] - radius, profile[next].0[1] - z];
            let own = [(&circles[index], true), (&circles[next], false)].into_iter();
            let mut loops: Vec<_> =
                own.filter_map(|(edge, is_forward)| Some((edge.as_deref()?, is_forward))).collect();
            if loops.is_empty() {
                continue;
            }
            let axes = self.axes([0.0, 0.0, centre.map_or(z, |centre| centre[1])], None);
            let (surface, same_sense) = match centre {
                Some([major, height]) => {
                    let (minor, turns_left) = (
                        real((radius - major).hypot(z - height)),
                        (radius - major) * up > (z - height) * outward,
                    );
                    let surface = if major == 0.0 {
                        format!("SPHERICAL_SURFACE('',{axes},{minor})")
                    } else {
                        format!("TOROIDAL_SURFACE('',{axes},{},{minor})", real(major))
                    };
                    (surface, turns_left)
                }
                None if up == 0.0 => {
                    let is_pierced = (radius - holes.pitch_radius)
                        * (radius + outward - holes.pitch_radius)
                        < 0.0;
                    let end = holes.ends.iter().position(|&end| end == z && is_pierced);
                    loops.extend(
                        end.into_iter()
                            .flat_map(|end| rims.iter().map(move |rim| (&*rim[end], end == 0))),
                    );
                    (format!("PLANE('',{axes})"), outward < 0.0)
                }
                None if outward == 0.0 => {
                    (format!("CYLINDRICAL_SURFACE('',{axes},{})", real(radius)), up > 0.0)
                }
                None => {
                    // A cone widens along its own axis.
                    let axes = self.axes([0.0, 0.0, z], Some([0.0, 0.0, (outward * up).signum()]));
                    (
                        format!(
                            "CONICAL_SURFACE('',{axes},{},{})",
                            real(radius),
                            real((outward / up).abs().atan())
                        ),
                        up > 0.0,
                    )
                }
            };
            faces.push(self.face(&surface, same_sense, &loops));
        }
        for ([x, y], [lower, upper]) in holes.centres().zip(&rims) {
            let surface = format!(
                "CYLINDRICAL_SURFACE('',{},{})",
                self.axes([x, y, 0.0], None),
                real(holes.radius)
            );
            faces.push(self.face(&surface, false, &[(lower, false), (upper, true)]));
        }
        faces
    }

    pub fn solid(&mut self, faces: &[String]) -> String {
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    /// Gives an item a colour, and returns the styled item.
    pub fn paint(&mut self, item: &str, rgb: [f64; 3]) -> String {
        let mut style = self.add(format!("COLOUR_RGB('',{})", rgb.map(real).join(",")));
        for wrap in [
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
            "PRESENTATION_STYLE_ASSIGNMENT((@))",
        ] {
            style = self.add(wrap.replace('@', &style));
        }
        self.add(format!("STYLED_ITEM('',({style}),{item})"))
    }

    /// A product whose shape has these items.
    pub fn product(&mut self, name: &str, items: &[&str]) -> Product {
        let product = self.add(format!("PRODUCT('{name}','{name}','',({}))", self.product_context));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!(
            "PRODUCT_DEFINITION('design','',{formation},{})",
            self.definition_context
        ));
        let (origin, property) = (
            self.axes([0.0; 3], None),
            self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})")),
        );
        let items = [&[&*origin], items].concat().join(",");
        let shape = self.add(format!("SHAPE_REPRESENTATION('',({items}),{})", self.context));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        Product { definition, shape, origin }
    }

    /// Places a component in an assembly, on the `axes`.
    pub fn place(&mut self, component: &Product, assembly: &Product, axes: &str) {
        let map =
            self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{},{axes})", component.origin));
        let shapes =
            format!("REPRESENTATION_RELATIONSHIP('','',{},{})", component.shape, assembly.shape);
        let relationship = self.add(format!("({shapes}REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({map})SHAPE_REPRESENTATION_RELATIONSHIP())"));
        let usage = self.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)",
            assembly.definition, component.definition
        ));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{property})"));
    }

    /// A flanged hub with six holes, of 20 faces, and the places of its bolts. The `bore` is from 8 to 12.
    pub fn hub(&mut self, bore: f64) -> (Vec<String>, Holes) {
        let profile = [
            ([bore, 0.0], None),
            ([44.0, 0.0], None),
            ([45.0, 1.0], None),
            ([45.0, 6.0], Some([43.0, 6.0])),
            ([43.0, 8.0], None),
            ([26.0, 8.0], Some([26.0, 14.0])),
            ([20.0, 14.0], None),
            ([20.0, 22.0], Some([20.0, 24.0])),
            ([18.0, 24.0], Some([20.0, 24.0])),
            ([20.0, 26.0], None),
            ([20.0, 31.0], Some([17.0, 31.0])),
            ([17.0, 34.0], None),
            ([bore + 2.0, 34.0], None),
            ([bore, 32.0], None),
        ];
        let holes = Holes { count: 6, pitch_radius: 35.0, radius: 3.3, ends: [0.0, 8.0] };
        (self.turned_faces(&profile, holes), holes)
    }
}
