namespace Afp.Dsp;

/// <summary>Starts buffers on a line of the processor's cache. A vector that straddles two lines costs two loads, and the widest always would.</summary>
public static class CacheLine
{
    public const int Bytes = 64;

    /// <summary>How many items more an array needs, so that a buffer can start on a line inside it.</summary>
    public static int SpareItems<T>() => Bytes / Unsafe.SizeOf<T>();

    /// <summary>The first such item. If the collector moves the array, the buffer is slower but still right.</summary>
    public static int FirstIndex<T>(T[] array) => (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & (Bytes - 1)) / Unsafe.SizeOf<T>();

    /// <summary>Zeros that stay on their line, for a table that is kept.</summary>
    public static ArraySegment<float> NewTable(int length)
    {
        float[] array = GC.AllocateArray<float>(length + SpareItems<float>(), pinned: true);
        return new ArraySegment<float>(array, FirstIndex(array), length);
    }
}
