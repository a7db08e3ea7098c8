//! The macro that turns the rows of the table into `Function`, `Call` and `BUILTINS`.

use super::Arity;

macro_rules! builtins {
    (
        primitive {$(
            $(#[doc = $doc:literal])+
            $group:ident : $variant:ident $($name:literal)? ($($param:ident : $arity:ident($takes:expr)),*)
                -> $returns:expr $(, since $since:literal)? $(, folds $fold:expr)?;
        )*}
        derived {$(
            $(#[doc = $derived_doc:literal])+
            $derived_group:ident : $derived_name:literal
                ($($derived_param:ident : $derived_arity:ident($derived_takes:expr)),*)
                -> $derived_returns:expr => $meaning:expr;
        )*}
    ) => {
        /// A built-in function. Strings are counted in code points.
        ///
        /// Each argument already has the type that the function takes. Where one takes "some member", that is a value
        /// or a list.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Function {
            $(
                $(#[doc = $doc])+
                #[doc = concat!("\n\nArguments:" $(, " `", stringify!($param), "`")*)]
                $(#[doc = concat!("\n\nSince [version](crate::plan::VERSION) ", $since, " of the plan.")])?
                $variant,
            )*
            /// One number from a list of numbers.
            Aggregate(Aggregate),
        }

        /// A [`Function`] with its arguments.
        ///
        /// This enum is exhaustive, so a built-in backend that lacks an arm for a new function does not compile. For
        /// the same reason it is not promised to other backends.
        pub enum Call<'a, T> {
            $($variant($($crate::functions::declare::argument!($arity, 'a, T)),*),)*
            Aggregate(Aggregate, &'a T),
        }

        impl Function {
            /// Its place in [`BUILTINS`], if it is primitive.
            pub(super) fn place(self) -> Option<usize> {
                enum Place { $($variant,)* }
                match self {
                    $(Self::$variant => Some(Place::$variant as usize),)*
                    Self::Aggregate(_) => None,
                }
            }

            /// The call with these arguments, unless their number is wrong.
            #[doc(hidden)]
            pub fn with<T>(self, arguments: &[T]) -> Option<Call<'_, T>> {
                let mut rest = $crate::functions::declare::Arguments(arguments);
                let call = match self {
                    $(Self::$variant => Call::$variant($(rest.$arity()?),*),)*
                    Self::Aggregate(aggregate) => Call::Aggregate(aggregate, rest.required()?),
                };
                rest.0.is_empty().then_some(call)
            }
        }

        /// Every row of the table.
        pub static BUILTINS: &[$crate::functions::Builtin] = &[
            $($crate::functions::Builtin {
                name: $crate::functions::declare::present!($($name)?),
                group: Group::$group,
                params: &[$($crate::functions::declare::$arity(stringify!($param), $takes)),*],
                returns: $returns,
                meaning: Meaning::Call(Function::$variant),
                fold: $crate::functions::declare::present!($($fold)?),
                since: [$($since,)? 1][0],
                comment: concat!($($doc),+),
            },)*
            $($crate::functions::Builtin {
                name: Some($derived_name),
                group: Group::$derived_group,
                params: &[$($crate::functions::declare::$derived_arity(stringify!($derived_param), $derived_takes)),*],
                returns: $derived_returns,
                meaning: $meaning,
                fold: None,
                since: 1,
                comment: concat!($($derived_doc),+),
            },)*
        ];
    };
}

macro_rules! present {
    () => {
        None
    };
    ($value:expr) => {
        Some($value)
    };
}

/// What a variant of `Call` holds for a parameter.
macro_rules! argument {
    (optional, $a:lifetime, $t:ty) => { Option<&$a $t> };
    (repeated, $a:lifetime, $t:ty) => { &$a [$t] };
    ($one:ident, $a:lifetime, $t:ty) => { &$a $t };
}

pub(super) use {argument, builtins, present};

pub(super) const fn required(name: &'static str, takes: super::Takes) -> super::Parameter {
    super::Parameter { name, takes, arity: Arity::Required }
}

pub(super) const fn or_context(name: &'static str, takes: super::Takes) -> super::Parameter {
    super::Parameter { name, takes, arity: Arity::OrContext }
}

pub(super) const fn optional(name: &'static str, takes: super::Takes) -> super::Parameter {
    super::Parameter { name, takes, arity: Arity::Optional }
}

pub(super) const fn repeated(name: &'static str, takes: super::Takes) -> super::Parameter {
    super::Parameter { name, takes, arity: Arity::Repeated }
}

/// The arguments that no parameter has taken yet. Each method takes those of one [`Arity`].
pub(super) struct Arguments<'a, T>(pub &'a [T]);

impl<'a, T> Arguments<'a, T> {
    pub fn required(&mut self) -> Option<&'a T> {
        self.0.split_off_first()
    }

    /// Lowering has filled in the context node.
    pub fn or_context(&mut self) -> Option<&'a T> {
        self.required()
    }

    pub fn optional(&mut self) -> Option<Option<&'a T>> {
        Some(self.required())
    }

    pub fn repeated(&mut self) -> Option<&'a [T]> {
        Some(std::mem::take(&mut self.0)).filter(|all| all.len() >= 2)
    }
}
