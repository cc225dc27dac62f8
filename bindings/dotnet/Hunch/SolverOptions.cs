using System;
using System.Collections.Generic;
using System.Globalization;
using Hunch.Native;

namespace Hunch
{
    /// <summary>The settings of a solver. They are read and checked when a solver is made.</summary>
    public sealed class SolverOptions
    {
        /// <summary>How rules are instantiated.</summary>
        public Grounding Grounding { get; set; } = Grounding.Auto;

        /// <summary>How far directives are followed.</summary>
        public DirectiveMode Directives { get; set; } = DirectiveMode.Strict;

        /// <summary>When the search starts over.</summary>
        public Restarts Restarts { get; set; } = Restarts.Auto;

        /// <summary>The conflicts before the first Luby or geometric restart, 100 by default.</summary>
        public int RestartInterval { get; set; } = 100;

        /// <summary>What becomes of costs.</summary>
        public OptMode OptMode { get; set; } = OptMode.Opt;

        /// <summary>What the first search yields.</summary>
        public EnumMode EnumMode { get; set; } = EnumMode.Auto;

        /// <summary>Whether answer sets that agree on the projected, or else the shown, atoms count as one.</summary>
        public bool Project { get; set; }

        /// <summary>Whether models hold every atom, whatever <c>#show</c> says.</summary>
        public bool AllAtoms { get; set; }

        /// <summary>The source of all randomness, taken as unsigned. With one thread, one seed gives one run.</summary>
        public long Seed { get; set; }

        /// <summary>Whether ties among directives are broken at random.</summary>
        public bool RandomTies { get; set; }

        /// <summary>How many searches run side by side during a call, from 1 (the default) to 64.</summary>
        public int Threads { get; set; } = 1;

        /// <summary>The native memory that the solver may use, with 0 (the default) for no limit.</summary>
        public long MemoryLimitMegabytes { get; set; }

        /// <summary>Options by the names and values of the command line. They override the other properties.</summary>
        public IDictionary<string, string> ByName { get; } = new Dictionary<string, string>();

        internal void WriteTo(IntPtr options)
        {
            Set(options, "grounding", Word(Grounding));
            Set(options, "directives", Word(Directives));
            Set(options, "restarts", Word(Restarts));
            Set(options, "restart-interval", Word(RestartInterval));
            Set(options, "opt-mode", Word(OptMode));
            Set(options, "enum-mode", Word(EnumMode));
            Set(options, "project", Word(Project));
            Set(options, "all-atoms", Word(AllAtoms));
            Set(options, "seed", Word(unchecked((ulong)Seed)));
            Set(options, "random-ties", Word(RandomTies));
            Set(options, "threads", Word(Threads));
            Set(options, "memory-limit", Word(MemoryLimitMegabytes));
            foreach (KeyValuePair<string, string> option in ByName)
            {
                Set(options, option.Key, option.Value);
            }
        }

        private static string Word(IConvertible value)
        {
            string text = value.ToString(CultureInfo.InvariantCulture);
            return char.ToLowerInvariant(text[0]) + text.Substring(1);
        }

        private static void Set(IntPtr options, string name, string value)
        {
            byte[] setting = Text.CString(value, name);
            Calls.Check(C.hunch_options_set(options, Text.CString(name, name), setting, out IntPtr error), error);
        }
    }
}
