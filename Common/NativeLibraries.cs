using System.Reflection;
using System.Runtime.InteropServices;

namespace Afp.Common;

/// <summary>Tries a native library before its wrapper does, whose failure would come from a type initialiser or a finaliser.</summary>
internal static class NativeLibraries
{
    /// <summary>One line that says what is missing; null if the library loads.</summary>
    public static string? Problem(string library, Assembly wrapper) =>
        NativeLibrary.TryLoad(library, wrapper, null, out _) ? null : $"the native library {library} is missing, or does not load on this system";
}
