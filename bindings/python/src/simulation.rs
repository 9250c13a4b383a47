//! A simulation that the caller steps, and its samples.

use pyo3::{prelude::*, types::PyDict};
use rvdyn::{ChannelData, Inputs, Result, ShaftInput};

use crate::{
    array::{Values, array},
    errors::{OrRaise, input},
    json::json,
    scenario::Scenario,
};

/// Boxed, since its SIMD vectors need more alignment than Python's allocator gives.
#[pyclass(module = "rvdyn._native")]
pub struct Simulation(Box<rvdyn::Simulation>);

/// A torque, an angle and a speed, any of which may be left out.
type ShaftArguments = (Option<f64>, Option<f64>, Option<f64>);

/// What acts on a shaft, if the caller gave anything. `names` are those of the arguments.
fn shaft(given: ShaftArguments, names: [&str; 3]) -> Result<Option<ShaftInput>> {
    Ok(Some(match given {
        (None, None, None) => return Ok(None),
        (Some(torque), None, None) => ShaftInput::Torque(torque),
        (None, Some(angle), None) => ShaftInput::Angle(angle),
        (None, None, Some(speed)) => ShaftInput::Speed(speed),
        (None, Some(angle), Some(speed)) => ShaftInput::Motion { angle, speed },
        (Some(_), ..) => {
            let [torque, angle, speed] = names;
            return Err(input(format!(
                "a shaft takes a torque or a motion: give `{torque}=`, or `{angle}=` and `{speed}=`, but not both"
            )));
        }
    }))
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, scenario: &Scenario) -> PyResult<Self> {
        py.detach(|| scenario.0.simulation().map(Box::new)).map(Self).or_raise()
    }

    /// Steps by `dt`, or else to the next sample.
    fn step(
        &mut self,
        py: Python,
        dt: Option<f64>,
        input: ShaftArguments,
        output: ShaftArguments,
    ) -> PyResult<Sample> {
        let input = shaft(input, ["input_torque", "input_angle", "input_speed"]).or_raise()?;
        let output = shaft(output, ["load_torque", "output_angle", "output_speed"]).or_raise()?;
        let before = *self.0.inputs_mut();
        *self.0.inputs_mut() = Inputs::new(input.unwrap_or(before.input), output.unwrap_or(before.output));
        let stepped = py.detach(|| match dt {
            Some(dt) => self.0.step(dt).map(drop),
            None => self.0.advance(),
        });
        // Values that were refused must not be held for the next step.
        stepped.inspect_err(|_| *self.0.inputs_mut() = before).or_raise()?;
        Ok(self.sample())
    }

    fn sample(&self) -> Sample {
        Sample(self.0.sample().clone())
    }

    fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    fn summary(&self) -> PyResult<String> {
        json(&self.0.summary()).or_raise()
    }

    /// The held inputs and the state, a line each.
    fn save(&mut self) -> PyResult<Vec<u8>> {
        let inputs = json(self.0.inputs_mut()).or_raise()?;
        Ok([inputs.into_bytes(), self.0.state().to_bytes()].join(&b'\n'))
    }

    fn restore(&mut self, saved: &[u8]) -> PyResult<()> {
        let (inputs, state) = saved.split_at(saved.iter().position(|&byte| byte == b'\n').unwrap_or(0));
        let state = self.0.model().state_from_bytes(state).or_raise()?;
        *self.0.inputs_mut() =
            serde_json::from_slice(inputs).map_err(|_| input("the saved state is damaged")).or_raise()?;
        self.0.set_state(state);
        Ok(())
    }
}

/// The state of the drive at one instant, in SI units. Arrays have the axes of their channels.
#[pyclass(frozen, module = "rvdyn")]
pub struct Sample(rvdyn::Sample);

impl Sample {
    /// An array of `values` with these axes, and first an axis for the discs if it is `by_disc`.
    fn array(&self, py: Python, values: &[f64], by_disc: bool, last: &[usize]) -> PyResult<Py<PyAny>> {
        let mut shape = Vec::from_iter(by_disc.then_some(self.0.pins_in_contact.len()));
        shape.push(values.len() / shape.iter().chain(last).product::<usize>());
        shape.extend(last);
        array(py, Values::Own(ChannelData::Double(values.to_vec())), shape)
    }
}

/// Gives [`Sample`] an attribute for each field. An array states how to flatten it, and its axes.
macro_rules! fields {
    (
        numbers { $($number:ident: $meaning:literal,)* }
        arrays { $($array:ident $(.$flatten:ident())?, $by_disc:literal, $last:expr => $about:literal,)* }
    ) => {
        #[pymethods]
        impl Sample {
            $(#[doc = $meaning] #[getter] fn $number(&self) -> f64 { self.0.$number })*

            $(#[doc = $about] #[getter] fn $array(&self, py: Python) -> PyResult<Py<PyAny>> {
                self.array(py, &self.0.$array$(.$flatten())?[..], $by_disc, &$last)
            })*

            /// Every attribute, by its name.
            fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
                let all = PyDict::new(py);
                $(all.set_item(stringify!($number), self.$number())?;)*
                $(all.set_item(stringify!($array), self.$array(py)?)?;)*
                Ok(all)
            }

            fn __repr__(&self) -> String {
                let rvdyn::Sample { time, input_speed, output_angle, output_torque, .. } = self.0;
                format!("Sample(time={time:?}, input_speed={input_speed:?}, output_angle={output_angle:?}, output_torque={output_torque:?}, ...)")
            }
        }
    };
}

fields! {
    numbers {
        time: "Time since the start, s.",
        input_angle: "The input shaft's angle, rad.",
        input_speed: "The input shaft's speed, rad/s.",
        input_torque: "The motor's torque, N·m.",
        output_angle: "The output's angle, rad.",
        output_speed: "The output's speed, rad/s.",
        output_acceleration: "The output's acceleration, rad/s².",
        tool_error: "The tool's position less the commanded one, m.",
        output_torque: "The torque delivered to the load, N·m.",
        transmission_error: "Output angle less input angle over the ratio, rad.",
        mesh_stiffness: "Torsional stiffness of the loaded pins, N·m/rad.",
        input_energy: "The motor's work so far, J.",
        output_energy: "The work done on the load so far, J.",
        stored_energy: "Kinetic and elastic energy, less its value at time 0, J.",
        dissipated_energy: "The energy lost so far, J.",
    }
    arrays {
        crank_angle, false, [] => "Each crank's angle, rad.",
        pins_in_contact, false, [] => "The number of loaded pins of each disc.",
        pin_force, true, [] => "The normal force, by disc and pin, N.",
        pin_stress, true, [] => "The peak Hertz pressure, by disc and pin, Pa.",
        first_stage_force, false, [] => "The force in each spur mesh, N.",
        output_pin_force, true, [] => "The normal force, by disc and output pin, N.",
        disc_bearing_force.as_flattened(), true, [2] => "Radial and tangential force, by disc and crank, N.",
        support_bearing_force.as_flattened(), false, [2] => "Radial and tangential force, by crank, N.",
        output_tilt, false, [] => "The output's rotation about x and y, rad.",
        main_bearing_force, false, [] => "The force of the housing on the carrier along x and y, N.",
    }
}
