namespace ClusterMcd.Comparison;

/// <summary>How well labels match known classes. Both are 1 for the same partition.</summary>
/// <param name="AdjustedRand">0 on average for random labels.</param>
/// <param name="MutualInformation">Normalized by the arithmetic mean of the two entropies.</param>
public readonly record struct Agreement(double AdjustedRand, double MutualInformation)
{
    /// <summary>Rows whose class is negative have none, and are left out.</summary>
    public static Agreement Of(int[] labels, int[] classes)
    {
        static double Pairs(IEnumerable<double> counts) => counts.Sum(count => count * (count - 1) / 2);

        (int Label, int Class)[] known = [.. labels.Zip(classes).Where(row => row.Second >= 0)];
        double[] Counts<TKey>(Func<(int Label, int Class), TKey> key)
            where TKey : notnull => [.. known.CountBy(key).Select(entry => (double)entry.Value)];
        double Entropy(double[] counts) => -counts.Sum(count => count / known.Length * Math.Log(count / known.Length));

        double[] byLabel = Counts(row => row.Label);
        double[] byClass = Counts(row => row.Class);
        double[] joint = Counts(row => row);
        if (known.Length == 0)
            return new(double.NaN, double.NaN);
        if (joint.Length == byLabel.Length && joint.Length == byClass.Length)
            return new(1, 1);

        double expected = Pairs(byLabel) * Pairs(byClass) / Pairs([known.Length]);
        double entropies = Entropy(byLabel) + Entropy(byClass);
        return new(
            (Pairs(joint) - expected) / ((Pairs(byLabel) + Pairs(byClass)) / 2 - expected),
            Math.Max(0, 2 * (entropies - Entropy(joint)) / entropies)
        );
    }
}
