namespace Afp.Denoiser;

/// <summary>Planes of one size that lie one after another in a spectrogram, as a model takes them.</summary>
internal sealed record Planes(Spectrogram Values, int Count) : IDisposable
{
    public int Rows => Values.Frames / Count;

    /// <summary>The same rows of every plane.</summary>
    public Planes Slice(int firstRow, int rows)
    {
        int bins = Values.Bins;
        var part = new Spectrogram(Count * rows, bins);
        for (int plane = 0; plane < Count; plane++)
        {
            Values.Values.Slice(((plane * Rows) + firstRow) * bins, rows * bins).CopyTo(part.Values[(plane * rows * bins)..]);
        }

        return new Planes(part, Count);
    }

    public ModelInput AsInput(string name) => new(name, Values.Memory, [1, Count, Rows, Values.Bins]);

    public void Dispose() => Values.Dispose();
}
