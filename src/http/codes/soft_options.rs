//! The options of soft decoders, in requests and as used.

/// Defines a request with these fields and the soft options, as `with_decoder_options` does.
macro_rules! with_soft_options {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident { $($fields:tt)* }) => {
        #[derive(serde::Deserialize)]
        $(#[$attribute])*
        #[serde(deny_unknown_fields)]
        $visibility struct $name {
            $($fields)*
            algorithm: Option<$crate::http::codes::options::SoftAlgorithmChoice>,
            /// ℓ of `koetter_vardy`, 4 by default.
            list_size: Option<u32>,
            /// η of `chase`, 4 by default: it tries 2^η words.
            test_positions: Option<u32>,
            solver: Option<$crate::http::codes::options::SolverChoice>,
            root_finder: Option<$crate::http::codes::options::RootFinderChoice>,
        }

        impl $name {
            pub fn options(&self) -> $crate::algebra::decode::SoftOptions {
                $crate::algebra::decode::SoftOptions {
                    algorithm: self.algorithm.unwrap_or_default().0,
                    list_size: self.list_size.map(|l| l as usize),
                    test_positions: self.test_positions.map(|count| count as usize),
                    solver: self.solver.unwrap_or_default().0,
                    root_finder: self.root_finder.unwrap_or_default().0,
                }
            }
        }
    };
}
pub(crate) use with_soft_options;

/// Defines a reply with these fields and the soft options as used, and its `new`.
macro_rules! with_used_soft_options {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[$field_attribute:meta])* $field:ident: $type:ident $(<$item:ident>)?,)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(serde::Serialize, utoipa::ToSchema)]
        $visibility struct $name {
            $($(#[$field_attribute])* $field: $type $(<$item>)?,)*
            /// What ran, never `auto`. Options that it has no use for are left out.
            algorithm: &'static str,
            #[serde(skip_serializing_if = "Option::is_none")]
            list_size: Option<u32>,
            #[serde(skip_serializing_if = "Option::is_none")]
            test_positions: Option<u32>,
            #[serde(skip_serializing_if = "Option::is_none")]
            solver: Option<&'static str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            root_finder: Option<&'static str>,
        }

        impl $name {
            pub fn new(plan: &$crate::algebra::decode::SoftPlan, $($field: $type $(<$item>)?),*) -> Self {
                Self {
                    $($field,)*
                    algorithm: plan.algorithm.name(),
                    list_size: plan.list_size.map(|l| l as u32),
                    test_positions: plan.test_positions.map(|count| count as u32),
                    solver: plan.solver.map(|solver| solver.name()),
                    root_finder: plan.root_finder.map(|finder| finder.name()),
                }
            }
        }
    };
}
pub(crate) use with_used_soft_options;
