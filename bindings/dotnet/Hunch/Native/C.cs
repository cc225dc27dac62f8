using System;
using System.Runtime.InteropServices;

namespace Hunch.Native
{
    /// <summary>The functions of hunch.h, in its order.</summary>
    internal static class C
    {
        internal const int VersionMajor = 0;
        internal const int VersionMinor = 1;
        internal const ulong NoLimit = ulong.MaxValue;

        // For "hunch" the runtime would try hunch.so first, which is the SQLite extension.
        private const string Library = "libhunch";
        private const CallingConvention Cdecl = CallingConvention.Cdecl;

        [UnmanagedFunctionPointer(Cdecl)]
        internal delegate int FunctionCallback(IntPtr data, IntPtr arguments, IntPtr reply);

        [UnmanagedFunctionPointer(Cdecl)]
        internal delegate int WarningCallback(IntPtr data, IntPtr warning);

        [UnmanagedFunctionPointer(Cdecl)]
        internal delegate int ProgressCallback(IntPtr data, IntPtr statistics);

        [UnmanagedFunctionPointer(Cdecl)]
        internal delegate int LearningCallback(IntPtr data, IntPtr best);

        [UnmanagedFunctionPointer(Cdecl)]
        internal delegate void ReleaseCallback(IntPtr data);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern IntPtr hunch_version();

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_version_number();

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern IntPtr hunch_status_name(int status);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_status_is_resumable(int status);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_error_status(IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern IntPtr hunch_error_message(IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern IntPtr hunch_error_report(IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern IntPtr hunch_error_location(IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_error_free(IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_term_parse(byte[] text, UIntPtr size, out IntPtr term, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_term_free(IntPtr term);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_list_new(IntPtr[] terms, UIntPtr count, out IntPtr list, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_list_unpack(ref Packed packed, out IntPtr list, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_list_free(IntPtr list);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern IntPtr hunch_list_get(IntPtr list, UIntPtr index);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_list_pack(IntPtr list, out Packed packed, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_new(out ProgramHandle program, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_copy(ProgramHandle program, out ProgramHandle copy, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_program_free(IntPtr program);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_add_text(
            ProgramHandle program, byte[] name, byte[] text, UIntPtr size, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_add_bytes(
            ProgramHandle program, byte[] name, byte[] contents, UIntPtr size, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_add_file(ProgramHandle program, byte[] path, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_add_fact(ProgramHandle program, IntPtr atom, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_add_facts(ProgramHandle program, IntPtr atoms, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_add_integer_facts(
            ProgramHandle program, byte[] name, UIntPtr arity, long[] values, UIntPtr rows, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_set_constant(
            ProgramHandle program, byte[] name, IntPtr value, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_set_constant_text(
            ProgramHandle program, byte[] name, byte[] text, UIntPtr size, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_add_directive(
            ProgramHandle program, byte[] text, UIntPtr size, out int directive, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_remove_directive(
            ProgramHandle program, int directive, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_allow_includes(ProgramHandle program, int allowed, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_define_function(
            ProgramHandle program, byte[] name, FunctionCallback function, IntPtr data, ReleaseCallback release,
            out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_reply_add(IntPtr reply, IntPtr term, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_reply_add_integer(IntPtr reply, long value, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_reply_fail(IntPtr reply, byte[] message, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_options_new(out IntPtr options, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_options_set(IntPtr options, byte[] name, byte[] value, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_options_free(IntPtr options);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_new(
            ProgramHandle program, IntPtr options, out SolverHandle solver, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_solver_free(IntPtr solver);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_solve(SolverHandle solver, out IntPtr model, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_model(SolverHandle solver, out IntPtr model, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_is_exhausted(SolverHandle solver, out int exhausted, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_set_enum_mode(SolverHandle solver, int mode, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_enum_mode(SolverHandle solver, out int mode, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_model_atoms(IntPtr model, out IntPtr atoms, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern UIntPtr hunch_model_cost_count(IntPtr model);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern IntPtr hunch_model_costs(IntPtr model);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_model_is_optimal(IntPtr model);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_model_free(IntPtr model);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_step(SolverHandle solver, out IntPtr step, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_step_free(IntPtr step);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_value(
            SolverHandle solver, IntPtr atom, out int value, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_decide(SolverHandle solver, IntPtr atom, int value, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_add_directive(
            SolverHandle solver, byte[] text, UIntPtr size, out int directive, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_remove_directive(SolverHandle solver, int directive, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_best_directives(
            SolverHandle solver, UIntPtr most, out IntPtr decisions, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_decisions_free(IntPtr decisions);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_why_not(
            SolverHandle solver, IntPtr atom, out IntPtr obstacles, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_obstacles_free(IntPtr obstacles);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_learn(
            ProgramHandle program, IntPtr options, IntPtr[] names, IntPtr[] texts, UIntPtr count, ulong milliseconds,
            LearningCallback callback, IntPtr data, out IntPtr learning, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_learning_free(IntPtr learning);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_assume(
            SolverHandle solver, IntPtr[] atoms, int[] values, UIntPtr count, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_set_external(
            SolverHandle solver, IntPtr atom, int value, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_core(SolverHandle solver, out IntPtr core, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_minimal_core(SolverHandle solver, out IntPtr core, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_core_free(IntPtr core);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_brave_consequences(
            SolverHandle solver, out IntPtr model, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_cautious_consequences(
            SolverHandle solver, out IntPtr model, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_consequences_of(
            SolverHandle solver, int mode, byte[] predicates, out IntPtr model, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_explain(SolverHandle solver, out IntPtr reasons, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_next_repair(
            SolverHandle solver, IntPtr kept, out IntPtr repair, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_reasons_free(IntPtr reasons);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_possible_atoms(
            SolverHandle solver, byte[] name, UIntPtr arity, UIntPtr first, UIntPtr count, out IntPtr atoms,
            out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_add_facts(SolverHandle solver, IntPtr atoms, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_remove_facts(SolverHandle solver, IntPtr atoms, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_add_group(
            SolverHandle solver, byte[] name, byte[] text, UIntPtr size, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_remove_group(SolverHandle solver, byte[] name, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_add_part(
            SolverHandle solver, byte[] name, IntPtr arguments, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_add_text(
            SolverHandle solver, byte[] name, byte[] text, UIntPtr size, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_add_file(SolverHandle solver, byte[] path, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_ground(SolverHandle solver, IntPtr parts, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_set_context(
            SolverHandle solver, FunctionCallback function, IntPtr data, ReleaseCallback release, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_to_program(
            SolverHandle solver, out ProgramHandle program, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_add_nogood(
            SolverHandle solver, IntPtr[] atoms, int[] values, UIntPtr count, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_list(
            SolverHandle solver, int listing, out IntPtr terms, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_release_external(SolverHandle solver, IntPtr atom, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_improve(SolverHandle solver, out IntPtr model, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_best_models(
            SolverHandle solver, UIntPtr most, out IntPtr models, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_models_free(IntPtr models);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_priorities(
            SolverHandle solver, out IntPtr priorities, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_lower_bounds(SolverHandle solver, out IntPtr bounds, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_integers_free(IntPtr integers);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_set_cost_bound(
            SolverHandle solver, long[] bound, UIntPtr count, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_start_from(
            SolverHandle solver, IntPtr[] atoms, int[] values, UIntPtr count, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_range(
            SolverHandle solver, IntPtr atom, UIntPtr argument, out long least, out long greatest, out int found,
            out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_ranges(
            SolverHandle solver, IntPtr[] atoms, ulong[] arguments, UIntPtr count, [Out] long[] ends, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_number(
            SolverHandle solver, IntPtr atom, UIntPtr argument, out long value, out int found, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_set_time_limit(
            ProgramHandle program, ulong milliseconds, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_set_memory_limit(ProgramHandle program, ulong bytes, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_set_time_limit(
            SolverHandle solver, ulong milliseconds, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_set_conflict_limit(
            SolverHandle solver, ulong conflicts, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_program_interrupter(
            ProgramHandle program, out InterrupterHandle interrupter, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_interrupter(
            SolverHandle solver, out InterrupterHandle interrupter, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_interrupter_interrupt(InterrupterHandle interrupter);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_interrupter_clear(InterrupterHandle interrupter);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_interrupter_free(IntPtr interrupter);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_statistics(
            SolverHandle solver, out IntPtr statistics, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_statistics_free(IntPtr statistics);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_profile(SolverHandle solver, out IntPtr profile, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern void hunch_profile_free(IntPtr profile);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_on_warning(
            SolverHandle solver, WarningCallback callback, IntPtr data, ReleaseCallback release, out IntPtr error);

        [DllImport(Library, CallingConvention = Cdecl)]
        internal static extern int hunch_solver_on_progress(
            SolverHandle solver, ProgressCallback callback, IntPtr data, ReleaseCallback release, out IntPtr error);
    }
}
