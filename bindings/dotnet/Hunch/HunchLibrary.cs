using System;
using Hunch.Native;

namespace Hunch
{
    /// <summary>The native library.</summary>
    public static class HunchLibrary
    {
        /// <summary>The version of the library that is loaded, such as <c>0.1.0</c>.</summary>
        public static string Version => Text.At(C.hunch_version());

        /// <summary>Libraries of one major version only ever add to the API.</summary>
        internal static void CheckVersion()
        {
            int version = C.hunch_version_number();
            if (version / 1000000 != C.VersionMajor || version / 1000 % 1000 < C.VersionMinor)
            {
                throw new DllNotFoundException(
                    $"this binding is for Hunch {C.VersionMajor}.{C.VersionMinor}, but the library is {Version}");
            }
        }
    }
}
