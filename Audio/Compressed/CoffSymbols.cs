using System.Buffers.Binary;
using System.Reflection.PortableExecutable;

namespace Afp.Audio.Compressed;

/// <summary>Reads the symbol table of a Windows library, as "COFF Symbol Table" in Microsoft's PE format describes it.</summary>
internal static class CoffSymbols
{
    private const int RecordBytes = 18;
    private const byte ExternalClass = 2;

    /// <summary>Each external symbol's distance from the start of the loaded library.</summary>
    public static Dictionary<string, int> Read(byte[] library)
    {
        var headers = new PEHeaders(new MemoryStream(library));
        ReadOnlySpan<byte> records = library.AsSpan(headers.CoffHeader.PointerToSymbolTable, headers.CoffHeader.NumberOfSymbols * RecordBytes);
        ReadOnlySpan<byte> longNames = library.AsSpan(headers.CoffHeader.PointerToSymbolTable + records.Length);
        var offsets = new Dictionary<string, int>();
        while (!records.IsEmpty)
        {
            int offsetInSection = BinaryPrimitives.ReadInt32LittleEndian(records[8..]);
            int sectionNumber = BinaryPrimitives.ReadInt16LittleEndian(records[12..]);
            if (records[16] == ExternalClass && sectionNumber > 0)
            {
                offsets[NameOf(records, longNames)] = headers.SectionHeaders[sectionNumber - 1].VirtualAddress + offsetInSection;
            }

            int auxiliaryRecords = records[17];
            records = records[((1 + auxiliaryRecords) * RecordBytes)..];
        }

        return offsets;
    }

    private static string NameOf(ReadOnlySpan<byte> record, ReadOnlySpan<byte> longNames)
    {
        bool isLong = record is [0, 0, 0, 0, ..];
        ReadOnlySpan<byte> name = isLong ? longNames[BinaryPrimitives.ReadInt32LittleEndian(record[4..])..] : record[..8];
        int end = name.IndexOf((byte)0);
        return Encoding.ASCII.GetString(end < 0 ? name : name[..end]);
    }
}
