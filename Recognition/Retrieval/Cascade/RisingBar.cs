namespace Afp.Recognition.Retrieval.Cascade;

/// <summary>
/// The height that so many of a sweep's hits reach. It only rises as hits are counted, and where it ends does not depend on their
/// order, so any number of threads may count them.
/// </summary>
internal sealed class RisingBar(int wanted)
{
    private const int StepsPerDeviation = 32;
    private const int HighestStep = 32 * StepsPerDeviation;

    private readonly int[] _counts = new int[HighestStep + 1];
    private int _step;
    private int _above;

    public float Height => (float)Volatile.Read(ref _step) / StepsPerDeviation;

    public void Count(List<Lead> leads)
    {
        lock (_counts)
        {
            foreach (Lead lead in leads)
            {
                int step = Math.Min((int)(lead.Height * StepsPerDeviation), HighestStep);
                _counts[step]++;
                _above += step >= _step ? 1 : 0;
            }

            for (; _above - _counts[_step] >= wanted; _step++)
            {
                _above -= _counts[_step];
            }
        }
    }
}
