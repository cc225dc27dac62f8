package hunch;

import com.sun.jna.Callback;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;

/**
 * The declarations of hunch.h, in its order. On the 64-bit platforms that the binding supports, a pointer and a
 * {@code size_t} are each a {@code long}. A result is received in an array of one element.
 */
final class C {
    static final int VERSION_MAJOR = 0;
    static final int VERSION_MINOR = 1;
    static final long NO_LIMIT = -1;

    interface FunctionCallback extends Callback {
        int invoke(long data, long arguments, long reply);
    }

    interface WarningCallback extends Callback {
        int invoke(long data, long warning);
    }

    interface ProgressCallback extends Callback {
        int invoke(long data, long statistics);
    }

    interface LearningCallback extends Callback {
        int invoke(long data, long best);
    }

    interface ReleaseCallback extends Callback {
        void invoke(long data);
    }

    static final NativeLibrary LIBRARY = Loader.load();

    static {
        if (Native.POINTER_SIZE != Long.BYTES) {
            throw new UnsatisfiedLinkError("Hunch needs a 64-bit JVM");
        }
        Native.register(C.class, LIBRARY);
        // A later library may give kinds for which the enums have no constant.
        if (C.hunch_version_number() / 1000 != VERSION_MAJOR * 1000 + VERSION_MINOR) {
            throw new UnsatisfiedLinkError("this jar needs Hunch " + VERSION_MAJOR + "." + VERSION_MINOR + ", but "
                    + LIBRARY.getFile() + " is " + Hunch.version());
        }
    }

    private C() {}

    static native long hunch_version();
    static native int hunch_version_number();
    static native long hunch_status_name(int status);
    static native int hunch_status_is_resumable(int status);
    static native int hunch_error_status(long error);
    static native long hunch_error_message(long error);
    static native long hunch_error_report(long error);
    static native long hunch_error_location(long error);
    static native void hunch_error_free(long error);
    static native int hunch_term_parse(byte[] text, long size, long[] term, long[] error);
    static native void hunch_term_free(long term);
    static native int hunch_list_new(long[] terms, long count, long[] list, long[] error);
    static native int hunch_list_unpack(long[] packed, long[] list, long[] error);
    static native void hunch_list_free(long list);
    static native long hunch_list_get(long list, long index);
    static native int hunch_list_pack(long list, long[] packed, long[] error);
    static native int hunch_program_new(long[] program, long[] error);
    static native int hunch_program_copy(long program, long[] copy, long[] error);
    static native void hunch_program_free(long program);
    static native int hunch_program_add_text(long program, byte[] name, byte[] text, long size, long[] error);
    static native int hunch_program_add_bytes(long program, byte[] name, byte[] contents, long size, long[] error);
    static native int hunch_program_add_file(long program, byte[] path, long[] error);
    static native int hunch_program_add_fact(long program, long atom, long[] error);
    static native int hunch_program_add_facts(long program, long atoms, long[] error);
    static native int hunch_program_add_integer_facts(
            long program, byte[] name, long arity, long[] values, long rows, long[] error);
    static native int hunch_program_set_constant(long program, byte[] name, long value, long[] error);
    static native int hunch_program_set_constant_text(long program, byte[] name, byte[] text, long size, long[] error);
    static native int hunch_program_add_directive(long program, byte[] text, long size, int[] directive, long[] error);
    static native int hunch_program_remove_directive(long program, int directive, long[] error);
    static native int hunch_program_allow_includes(long program, int allowed, long[] error);
    static native int hunch_program_define_function(
            long program, byte[] name, FunctionCallback function, long data, ReleaseCallback release, long[] error);
    static native int hunch_reply_add(long reply, long term, long[] error);
    static native int hunch_reply_add_integer(long reply, long value, long[] error);
    static native int hunch_reply_fail(long reply, byte[] message, long[] error);
    static native int hunch_options_new(long[] options, long[] error);
    static native int hunch_options_set(long options, byte[] name, byte[] value, long[] error);
    static native void hunch_options_free(long options);
    static native int hunch_solver_new(long program, long options, long[] solver, long[] error);
    static native void hunch_solver_free(long solver);
    static native int hunch_solver_solve(long solver, long[] model, long[] error);
    static native int hunch_solver_model(long solver, long[] model, long[] error);
    static native int hunch_solver_is_exhausted(long solver, int[] exhausted, long[] error);
    static native int hunch_solver_set_enum_mode(long solver, int mode, long[] error);
    static native int hunch_solver_enum_mode(long solver, int[] mode, long[] error);
    static native int hunch_model_atoms(long model, long[] atoms, long[] error);
    static native long hunch_model_cost_count(long model);
    static native long hunch_model_costs(long model);
    static native int hunch_model_is_optimal(long model);
    static native void hunch_model_free(long model);
    static native int hunch_solver_step(long solver, long[] step, long[] error);
    static native void hunch_step_free(long step);
    static native int hunch_solver_value(long solver, long atom, int[] value, long[] error);
    static native int hunch_solver_decide(long solver, long atom, int value, long[] error);
    static native int hunch_solver_add_directive(long solver, byte[] text, long size, int[] directive, long[] error);
    static native int hunch_solver_remove_directive(long solver, int directive, long[] error);
    static native int hunch_solver_best_directives(long solver, long most, long[] decisions, long[] error);
    static native void hunch_decisions_free(long decisions);
    static native int hunch_solver_why_not(long solver, long atom, long[] obstacles, long[] error);
    static native void hunch_obstacles_free(long obstacles);
    static native int hunch_solver_assume(long solver, long[] atoms, int[] values, long count, long[] error);
    static native int hunch_solver_set_external(long solver, long atom, int value, long[] error);
    static native int hunch_solver_core(long solver, long[] core, long[] error);
    static native int hunch_solver_minimal_core(long solver, long[] core, long[] error);
    static native void hunch_core_free(long core);
    static native int hunch_solver_brave_consequences(long solver, long[] model, long[] error);
    static native int hunch_solver_cautious_consequences(long solver, long[] model, long[] error);
    static native int hunch_solver_consequences_of(
            long solver, int mode, byte[] predicates, long[] model, long[] error);
    static native int hunch_solver_explain(long solver, long[] reasons, long[] error);
    static native int hunch_solver_next_repair(long solver, long kept, long[] repair, long[] error);
    static native void hunch_reasons_free(long reasons);
    static native int hunch_solver_possible_atoms(
            long solver, byte[] name, long arity, long first, long count, long[] atoms, long[] error);
    static native int hunch_solver_add_facts(long solver, long atoms, long[] error);
    static native int hunch_solver_remove_facts(long solver, long atoms, long[] error);
    static native int hunch_solver_add_group(long solver, byte[] name, byte[] text, long size, long[] error);
    static native int hunch_solver_remove_group(long solver, byte[] name, long[] error);
    static native int hunch_solver_add_part(long solver, byte[] name, long arguments, long[] error);
    static native int hunch_solver_add_text(long solver, byte[] name, byte[] text, long size, long[] error);
    static native int hunch_solver_add_file(long solver, byte[] path, long[] error);
    static native int hunch_solver_ground(long solver, long parts, long[] error);
    static native int hunch_solver_set_context(
            long solver, FunctionCallback function, long data, ReleaseCallback release, long[] error);
    static native int hunch_solver_to_program(long solver, long[] program, long[] error);
    static native int hunch_solver_add_nogood(long solver, long[] atoms, int[] values, long count, long[] error);
    static native int hunch_solver_list(long solver, int listing, long[] terms, long[] error);
    static native int hunch_solver_release_external(long solver, long atom, long[] error);
    static native int hunch_solver_improve(long solver, long[] model, long[] error);
    static native int hunch_solver_best_models(long solver, long most, long[] models, long[] error);
    static native void hunch_models_free(long models);
    static native int hunch_solver_priorities(long solver, long[] priorities, long[] error);
    static native int hunch_solver_lower_bounds(long solver, long[] bounds, long[] error);
    static native void hunch_integers_free(long integers);
    static native int hunch_solver_set_cost_bound(long solver, long[] bound, long count, long[] error);
    static native int hunch_solver_start_from(long solver, long[] atoms, int[] values, long count, long[] error);
    static native int hunch_solver_range(
            long solver, long atom, long argument, long[] least, long[] greatest, int[] found, long[] error);
    static native int hunch_solver_ranges(
            long solver, long[] atoms, long[] arguments, long count, long[] ends, long[] error);
    static native int hunch_solver_number(
            long solver, long atom, long argument, long[] value, int[] found, long[] error);
    static native int hunch_program_set_time_limit(long program, long milliseconds, long[] error);
    static native int hunch_program_set_memory_limit(long program, long bytes, long[] error);
    static native int hunch_solver_set_time_limit(long solver, long milliseconds, long[] error);
    static native int hunch_solver_set_conflict_limit(long solver, long conflicts, long[] error);
    static native int hunch_program_interrupter(long program, long[] interrupter, long[] error);
    static native int hunch_solver_interrupter(long solver, long[] interrupter, long[] error);
    static native void hunch_interrupter_interrupt(long interrupter);
    static native int hunch_interrupter_clear(long interrupter);
    static native void hunch_interrupter_free(long interrupter);
    static native int hunch_solver_statistics(long solver, long[] statistics, long[] error);
    static native void hunch_statistics_free(long statistics);
    static native int hunch_solver_profile(long solver, long[] profile, long[] error);
    static native void hunch_profile_free(long profile);
    static native int hunch_solver_on_warning(
            long solver, WarningCallback callback, long data, ReleaseCallback release, long[] error);
    static native int hunch_program_learn(long program, long options, long[] names, long[] texts, long count,
            long milliseconds, LearningCallback callback, long data, long[] learning, long[] error);
    static native void hunch_learning_free(long learning);
    static native int hunch_solver_on_progress(
            long solver, ProgressCallback callback, long data, ReleaseCallback release, long[] error);
}
