using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The rows that lay nearest to a border at the last full pass. While a descent creeps, it moves only these. That truncates the
/// min over assignments, so the cost is an upper bound on f until the next full pass.
/// </summary>
internal sealed class NearBorderRows(int rows)
{
    /// <summary>One row in this many counts as near a border.</summary>
    private const int Thinning = 8;

    /// <summary>The number of gaps that are sampled to estimate their quantiles.</summary>
    private const int Probes = 4096;

    private readonly Buffer<int> inside = new();

    /// <summary>The half of the chosen rows that lay farther from a border, with their labels at the last full pass.</summary>
    private readonly Buffer<(int Row, int Label)> deep = new();

    /// <summary>For each row, how much more its second choice cost at the last full pass.</summary>
    public double[] Gaps { get; } = new double[rows];

    /// <summary>The rows that count as near a border.</summary>
    public int[] Rows { get; private set; } = [];

    /// <summary>Chooses the rows with the smallest <see cref="Gaps"/>, after a full pass.</summary>
    [MethodImpl(Hot.Path)]
    public void Choose(int[] labels)
    {
        double[] probes = [.. Enumerable.Range(0, Probes).Select(i => Gaps[(int)((long)i * rows / Probes)]).Order()];
        double edge = probes[Probes / Thinning];
        double middle = probes[Probes / Thinning / 2];
        inside.Clear();
        deep.Clear();
        for (int row = 0; row < rows; row++)
        {
            if (Gaps[row] > edge)
                continue;
            inside.Add(row);
            if (Gaps[row] > middle)
                deep.Add((row, labels[row]));
        }

        Rows = inside.Span.ToArray();
    }

    /// <summary>Whether the borders have moved so far into the chosen rows that other rows would change clusters too.</summary>
    [MethodImpl(Hot.Path)]
    public bool IsSpent(int[] labels)
    {
        int moved = 0;
        foreach ((int row, int label) in deep.Span)
            moved += labels[row] == label ? 0 : 1;
        return moved > deep.Count / 100;
    }
}
