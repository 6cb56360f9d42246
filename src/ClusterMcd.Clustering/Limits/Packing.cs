using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Turns a transport that splits some rows into an assignment of whole ones. The best of those is NP-hard to find.
/// </summary>
internal sealed class Packing(RowCosts costs, Quota quota, Transport transport, ExchangeCandidates candidates)
{
    private const int MostNarrowings = 30;
    private const int MostRounds = 12;
    private const int QuickNarrowings = 4;
    private const int QuickRounds = 2;

    /// <summary>How many rows of each cluster are candidates for a swap with one neighbor.</summary>
    private const int Depth = 24;

    /// <summary>
    /// Whether to stop early, since labels that keep the limits are at hand and the next step will go on from here.
    /// </summary>
    public bool IsQuick { get; init; }

    /// <summary>Rounds the transport. Returns null if that leads to no assignment that keeps the limits.</summary>
    public int[]? Round()
    {
        // Each cluster that whole rows overfill is given that much less room, so that its neighbors take the rest in turn.
        Quota narrowed = quota with { Low = [.. quota.Low], High = [.. quota.High] };
        double workAtStart = costs.Work;
        for (int round = 0; round < (IsQuick ? QuickNarrowings : MostNarrowings) && Narrow(narrowed) && narrowed.AddsUp; round++)
        {
            bool isSolved = transport.Narrow(narrowed with { Low = [.. narrowed.Low], High = [.. narrowed.High] });
            if (!isSolved || costs.IsOverdue(workAtStart))
                break;
        }

        int[] labels = [.. transport.Flow.Labels];
        return Improve(labels) ? labels : null;
    }

    /// <summary>
    /// Seeks any assignment that keeps the limits, and then improves it. It starts from the transport's labels, which lie well,
    /// and if that fails from a plain packing. Returns null if neither leads to one.
    /// </summary>
    public int[]? Repack()
    {
        int[] labels = [.. transport.Flow.Labels];

        // Under limits on sizes the bridges end within them, and read only the clusters that give rows.
        if (quota.Loads is null)
        {
            foreach ((int row, int center) in Bridges.From(costs, quota, labels).Span)
                labels[row] = center;
        }

        GreedyPacking.Repair(costs, quota, labels);
        if (!new PairRepacking(costs, quota, labels).Run())
        {
            labels = GreedyPacking.LargestFirst(quota);
            if (!new PairRepacking(costs, quota, labels).Run())
                return null;
        }

        if (!costs.Context.Deadline.Passed)
            Improve(labels);
        return labels;
    }

    /// <summary>
    /// Moves and exchanges rows, first toward the limits and then at a lower cost. Returns whether the limits hold.
    /// </summary>
    public bool Improve(int[] labels)
    {
        double[] loads = quota.LoadsUnder(labels);
        bool changed = true;
        double workAtStart = costs.Work;
        for (int round = 0; round < MostRounds && changed && !costs.IsOverdue(workAtStart); round++)
        {
            if (IsQuick && round >= QuickRounds && quota.IsKeptBy(labels))
                break;
            candidates.Find(labels, transport.Prices, new double[costs.K], Depth);
            candidates.AddWaysBack(labels, Depth);
            changed = SwapUntilNoneHelps(candidates.Pairs(), labels, loads, workAtStart);
        }

        return quota.IsKeptBy(labels);
    }

    /// <summary>
    /// Narrows each limit that the transport's whole rows break, by as much as they break it. Returns whether there was one.
    /// </summary>
    private bool Narrow(Quota narrowed)
    {
        bool isBreached = false;
        foreach ((int label, double load) in quota.LoadsUnder(transport.Flow.Labels).Index())
        {
            double breach = quota.Breach(label, load);
            isBreached |= breach > 0;
            if (load > quota.High[label])
                narrowed.High[label] -= breach;
            else
                narrowed.Low[label] += breach;
        }

        return isBreached;
    }

    /// <summary>Goes through the pairs again and again, and returns whether any swap was made.</summary>
    private bool SwapUntilNoneHelps(List<ClusterPair> pairs, int[] labels, double[] loads, double workAtStart)
    {
        // A pair is tried again only if one of its clusters changed in the sweep before, or in this one.
        int[] changedIn = new int[costs.K];
        int lastChange = 0;
        for (int sweep = 1; lastChange == sweep - 1 && !costs.IsOverdue(workAtStart); sweep++)
        {
            foreach (ClusterPair pair in pairs)
            {
                if (Math.Max(changedIn[pair.First], changedIn[pair.Second]) < sweep - 1 || !TrySwap(pair, labels, loads))
                    continue;
                changedIn[pair.First] = sweep;
                changedIn[pair.Second] = sweep;
                lastChange = sweep;
            }
        }

        return lastChange > 0;
    }

    /// <summary>Makes the best swap between two clusters, if one helps. Returns whether it did.</summary>
    private bool TrySwap(ClusterPair pair, int[] labels, double[] loads)
    {
        costs.Work += (pair.Outward.Length - 1) * (pair.Back.Length - 1);
        double breach = SquaredBreach(new(pair.First, pair.Second, SwapRow.None, SwapRow.None), quota, loads);
        RatedSwap? best = breach > 0
            ? Swap.Best(pair, labels, new Relief(quota, loads, transport.Prices, breach), double.NegativeInfinity)
            : Swap.Best(pair, labels, new Saving(quota, loads), 0);
        if (best is null)
            return false;
        Swap swap = best.Swap;
        foreach ((int row, int to) in swap.Moves())
            labels[row] = to;
        loads[swap.First] -= swap.Load;
        loads[swap.Second] += swap.Load;
        return true;
    }

    /// <summary>
    /// Returns the sum of the two clusters' squared breaches after a swap. Squares make breaches spread toward the clusters that
    /// have room.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SquaredBreach(in Swap swap, Quota quota, double[] loads)
    {
        (double first, double second) = swap.Breaches(quota, loads);
        return first * first + second * second;
    }

    /// <summary>A swap's change of the cost, made a little higher so that rounding cannot pass for a gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SafeOffset(in Swap swap) => swap.Offset + 1e-12 * (swap.Out.Other + swap.Back.Other);

    /// <summary>Rates a swap within the limits by what it saves.</summary>
    private readonly struct Saving(Quota quota, double[] loads) : ISwapRating
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Of(in Swap swap)
        {
            double saving = -SafeOffset(swap);
            return saving > 0 && SquaredBreach(swap, quota, loads) == 0 ? saving : double.NegativeInfinity;
        }
    }

    /// <summary>
    /// Rates a swap toward the limits: the less it costs at the prices for the breach that it removes, the better.
    /// </summary>
    private readonly struct Relief(Quota quota, double[] loads, double[] prices, double breach) : ISwapRating
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Of(in Swap swap)
        {
            double left = SquaredBreach(swap, quota, loads);
            if (!(left < 0.999 * breach))
                return double.NegativeInfinity;
            double pricedCost = SafeOffset(swap) + swap.Load * (prices[swap.Second] - prices[swap.First]);
            return -Math.Max(0, pricedCost) / (breach - left);
        }
    }
}
