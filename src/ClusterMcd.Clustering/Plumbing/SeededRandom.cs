namespace ClusterMcd.Clustering.Plumbing;

/// <summary>
/// Random numbers by SplitMix64. System.Random does not promise the same sequence in a later runtime, and cannot be split.
/// </summary>
internal sealed class SeededRandom(ulong state)
{
    /// <summary>Scrambles 64 bits, so that similar inputs give unrelated outputs.</summary>
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public ulong NextBits()
    {
        state += 0x9E3779B97F4A7C15;
        return Mix(state);
    }

    /// <summary>Draws a number uniformly from [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public int Next(int count) => (int)(NextDouble() * count);

    /// <summary>Draws a number from 1 to count whose logarithm is uniform.</summary>
    public int NextLogUniform(int count) => Math.Min(count, (int)Math.Pow(count + 1, NextDouble()));

    /// <summary>Starts an independent sequence, for work that may run on another thread.</summary>
    public SeededRandom Split() => new(NextBits());
}
