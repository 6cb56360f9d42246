using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>A row that may change clusters, with its load, and its cost where it is and at the other center.</summary>
internal readonly record struct SwapRow(int Row, double Load, double Own, double Other)
{
    /// <summary>Stands in for the missing row of a swap that moves only one.</summary>
    public static SwapRow None => new(-1, 0, 0, 0);

    public bool IsNone => Row < 0;
}

/// <summary>Rates swaps for <see cref="Swap.Best"/>.</summary>
internal interface ISwapRating
{
    /// <summary>The higher, the better. A swap that must not be made has −∞.</summary>
    double Of(in Swap swap);
}

/// <summary>The first cluster gives one row to the second, and gets one back. Either row may be none.</summary>
/// <param name="First">One cluster.</param>
/// <param name="Second">The other.</param>
/// <param name="Out">The row that leaves the first.</param>
/// <param name="Back">The row that leaves the second.</param>
internal readonly record struct Swap(int First, int Second, SwapRow Out, SwapRow Back)
{
    /// <summary>The load that passes from the first to the second in all.</summary>
    public double Load => Out.Load - Back.Load;

    /// <summary>How much the cost rises while the centers stay: the vertex's b.</summary>
    public double Offset
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Out.Other - Out.Own + Back.Other - Back.Own;
    }

    /// <summary>Finds the best swap among two clusters' candidates that rates above a bar, or null.</summary>
    /// <param name="pair">The clusters and their candidates. Rows that have left their cluster since are passed over.</param>
    /// <param name="labels">Where the rows are now.</param>
    /// <param name="rating">Rates each swap.</param>
    /// <param name="bar">The rating to exceed.</param>
    [MethodImpl(Hot.Path)]
    public static RatedSwap? Best<TRating>(ClusterPair pair, int[] labels, TRating rating, double bar)
        where TRating : struct, ISwapRating
    {
        (Swap Swap, double Rating) best = (default, bar);
        foreach (SwapRow leaving in pair.Outward)
        {
            if (!leaving.IsNone && labels[leaving.Row] != pair.First)
                continue;
            foreach (SwapRow coming in pair.Back)
            {
                if (!coming.IsNone && labels[coming.Row] != pair.Second)
                    continue;
                var swap = new Swap(pair.First, pair.Second, leaving, coming);
                double rated = rating.Of(swap);
                if (rated > best.Rating)
                    best = (swap, rated);
            }
        }

        return best.Rating > bar ? new(best.Swap, best.Rating) : null;
    }

    /// <summary>The moves of its one or two rows.</summary>
    public RowMove[] Moves()
    {
        if (Out.IsNone)
            return [new(Back.Row, First)];
        return Back.IsNone ? [new(Out.Row, Second)] : [new(Out.Row, Second), new(Back.Row, First)];
    }

    /// <summary>
    /// How far each of the two clusters would be outside its limits afterwards, given all clusters' present loads.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double First, double Second) Breaches(Quota quota, double[] loads) =>
        (quota.Breach(First, loads[First] - Load), quota.Breach(Second, loads[Second] + Load));
}

/// <summary>Two neighboring clusters, and the rows that each could give the other. Both lists start with no row.</summary>
internal sealed record ClusterPair(int First, int Second, SwapRow[] Outward, SwapRow[] Back);

/// <summary>A swap, and how an <see cref="ISwapRating"/> rated it.</summary>
internal sealed record RatedSwap(Swap Swap, double Rating);
