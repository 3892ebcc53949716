using System.Buffers.Binary;

namespace Afp.Training.Native;

/// <summary>Edits the symbol versions that a 64-bit little-endian ELF library asks for.</summary>
internal static class ElfVersions
{
    private const uint VersionNeedsSection = 0x6FFFFFFE;

    /// <summary>Makes the entry for one version ask for another that the library already needs. False if either is absent.</summary>
    public static bool Redirect(Span<byte> library, string from, string to)
    {
        Dictionary<string, int> entries = NeededVersions(library);
        if (!entries.TryGetValue(from, out int target) || !entries.TryGetValue(to, out int source))
        {
            return false;
        }

        // An entry holds a hash at 0 and a name at 8; the index between them stays, since symbols refer to it.
        library.Slice(source, 4).CopyTo(library[target..]);
        library.Slice(source + 8, 4).CopyTo(library[(target + 8)..]);
        return true;
    }

    private static Dictionary<string, int> NeededVersions(ReadOnlySpan<byte> file)
    {
        int sections = Int32(file, 0x28), sectionSize = UInt16(file, 0x3A);
        var entries = new Dictionary<string, int>();
        for (int index = 0; index < UInt16(file, 0x3C); index++)
        {
            int header = sections + (index * sectionSize);
            if ((uint)Int32(file, header + 4) != VersionNeedsSection)
            {
                continue;
            }

            int strings = Int32(file, sections + (Int32(file, header + 0x28) * sectionSize) + 0x18), need = Int32(file, header + 0x18);
            for (int files = Int32(file, header + 0x2C); files > 0; files--, need += Int32(file, need + 12))
            {
                for (int left = UInt16(file, need + 2), entry = need + Int32(file, need + 8); left > 0; left--, entry += Int32(file, entry + 12))
                {
                    ReadOnlySpan<byte> name = file[(strings + Int32(file, entry + 8))..];
                    entries[Encoding.ASCII.GetString(name[..name.IndexOf((byte)0)])] = entry;
                }
            }
        }

        return entries;
    }

    private static int Int32(ReadOnlySpan<byte> file, int at) => BinaryPrimitives.ReadInt32LittleEndian(file[at..]);

    private static int UInt16(ReadOnlySpan<byte> file, int at) => BinaryPrimitives.ReadUInt16LittleEndian(file[at..]);
}
