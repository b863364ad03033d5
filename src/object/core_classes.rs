//! The classes and modules that native code refers to directly.

use std::cell::Cell;

use super::{Allocator, Class, ClassData, Constant, Gc, Role, Space};
use crate::heap::Heap;
use crate::text::Encoding;
use crate::value::Value;

macro_rules! core_classes {
    (modules { $($module:ident $module_name:literal;)* } classes { $($class:ident $name:literal < $superclass:ident;)* }) => {
        pub struct CoreClasses {
            pub basic_object: Class,
            $(pub $class: Class,)*
            $(pub $module: Class,)*
        }

        impl CoreClasses {
            pub(super) fn allocate(heap: &Heap, last_serial: &Cell<u64>) -> CoreClasses {
                let new = |role| {
                    last_serial.update(|serial| serial + 1);
                    Gc::allocate(heap, Value::NIL, ClassData::new(role, last_serial.get()))
                };
                CoreClasses { basic_object: new(Role::Class), $($class: new(Role::Class),)* $($module: new(Role::Module),)* }
            }

            pub(super) fn all(&self) -> impl Iterator<Item = Class> {
                [self.basic_object, $(self.$class,)* $(self.$module,)*].into_iter()
            }

            /// Each one's path and superclass. A superclass comes before its subclasses.
            fn described(&self) -> impl Iterator<Item = (Class, &'static str, Option<Class>)> {
                [
                    (self.basic_object, "BasicObject", None),
                    $((self.$module, $module_name, None),)*
                    $((self.$class, $name, Some(self.$superclass)),)*
                ].into_iter()
            }
        }
    };
}

core_classes! {
    modules {
        kernel "Kernel";
        comparable "Comparable";
        enumerable "Enumerable";
        warning "Warning";
    }
    classes {
        object "Object" < basic_object;
        module "Module" < object;
        class "Class" < module;
        refinement "Refinement" < module;
        nil "NilClass" < object;
        true_class "TrueClass" < object;
        false_class "FalseClass" < object;
        numeric "Numeric" < object;
        integer "Integer" < numeric;
        float "Float" < numeric;
        rational "Rational" < numeric;
        complex "Complex" < numeric;
        string "String" < object;
        symbol "Symbol" < object;
        encoding "Encoding" < object;
        regexp "Regexp" < object;
        match_data "MatchData" < object;
        array "Array" < object;
        hash "Hash" < object;
        range "Range" < object;
        structure "Struct" < object;
        data "Data" < object;
        proc "Proc" < object;
        method "Method" < object;
        unbound_method "UnboundMethod" < object;
        binding "Binding" < object;
        io "IO" < object;
        file "File" < io;
        time "Time" < object;
        fiber "Fiber" < object;
        thread "Thread" < object;

        exception "Exception" < object;
        no_memory_error "NoMemoryError" < exception;
        script_error "ScriptError" < exception;
        load_error "LoadError" < script_error;
        not_implemented_error "NotImplementedError" < script_error;
        syntax_error "SyntaxError" < script_error;
        security_error "SecurityError" < exception;
        signal_exception "SignalException" < exception;
        interrupt "Interrupt" < signal_exception;
        system_exit "SystemExit" < exception;
        system_stack_error "SystemStackError" < exception;
        standard_error "StandardError" < exception;
        argument_error "ArgumentError" < standard_error;
        uncaught_throw_error "UncaughtThrowError" < argument_error;
        encoding_error "EncodingError" < standard_error;
        compatibility_error "Encoding::CompatibilityError" < encoding_error;
        fiber_error "FiberError" < standard_error;
        io_error "IOError" < standard_error;
        eof_error "EOFError" < io_error;
        index_error "IndexError" < standard_error;
        key_error "KeyError" < index_error;
        stop_iteration "StopIteration" < index_error;
        local_jump_error "LocalJumpError" < standard_error;
        name_error "NameError" < standard_error;
        no_method_error "NoMethodError" < name_error;
        no_matching_pattern_error "NoMatchingPatternError" < standard_error;
        no_matching_pattern_key_error "NoMatchingPatternKeyError" < no_matching_pattern_error;
        range_error "RangeError" < standard_error;
        float_domain_error "FloatDomainError" < range_error;
        regexp_error "RegexpError" < standard_error;
        runtime_error "RuntimeError" < standard_error;
        frozen_error "FrozenError" < runtime_error;
        system_call_error "SystemCallError" < standard_error;
        thread_error "ThreadError" < standard_error;
        type_error "TypeError" < standard_error;
        zero_division_error "ZeroDivisionError" < standard_error;
    }
}

impl Space {
    /// Ties the knot: gives the core classes their superclasses, metaclasses, names and allocators.
    pub(super) fn connect_core_classes(&self) {
        let classes = &self.classes;
        classes.basic_object.allocator.set(Allocator::Object);
        for (class, path, superclass) in classes.described() {
            class.value().set_class_word(if class.is_module() { classes.module } else { classes.class }.value());
            match superclass {
                Some(superclass) => self.initialize_class(class, superclass),
                None if class.is_module() => {}
                None => drop(self.attach_singleton(class.value(), classes.class)),
            }
            let name = self.new_string_in(path.as_bytes(), Encoding::US_ASCII);
            name.value().frozen();
            class.set_name(Some(name), true);
            let (owner, name) =
                path.strip_prefix("Encoding::").map_or((classes.object, path), |name| (classes.encoding, name));
            owner.tables_mut().constants.insert(self.intern_static(name), Constant::new(class.value()));
            if class == classes.exception {
                class.expect_variables(8);
            }
        }
        classes
            .basic_object
            .tables_mut()
            .constants
            .insert(self.sym("BasicObject"), Constant::new(classes.basic_object.value()));
        self.splice_module(classes.object, classes.kernel, false);
        for class in [classes.numeric, classes.string, classes.symbol, classes.time] {
            self.splice_module(class, classes.comparable, false);
        }
        for class in [classes.array, classes.hash, classes.range, classes.structure, classes.io] {
            self.splice_module(class, classes.enumerable, false);
        }
        self.set_core_allocators();
    }

    fn set_core_allocators(&self) {
        let classes = &self.classes;
        let native = |class: Class, allocate| class.allocator.set(Allocator::Native(allocate));
        native(classes.module, |space, class| space.allocate_module(class).into());
        native(classes.class, |space, _| space.allocate_class().into());
        native(classes.string, |space, class| space.allocate_string(class, 0, Encoding::BINARY).into());
        native(classes.array, |space, class| space.allocate_array(class, 0).into());
        native(classes.hash, |space, class| space.allocate_hash(class, 8).into());
        native(classes.range, |space, class| space.allocate_range(class).into());
        let values =
            [classes.nil, classes.true_class, classes.false_class, classes.integer, classes.float, classes.symbol];
        let wrappers = [classes.proc, classes.method, classes.unbound_method, classes.binding, classes.refinement];
        for class in values.into_iter().chain(wrappers) {
            class.allocator.set(Allocator::Undefined);
        }
    }
}
