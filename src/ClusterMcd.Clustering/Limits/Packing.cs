using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>Turns a transport that splits some rows into an assignment of whole ones. The best of those is NP-hard to find.</summary>
internal sealed class Packing(RowCosts costs, Quota quota, Transport transport, ExchangeCandidates candidates)
{
    private const int MostNarrowings = 30;
    private const int MostRounds = 12;
    private const int Depth = 24;

    /// <summary>Rounds the transport. Returns null if that leads to no assignment that keeps the limits.</summary>
    public int[]? Round()
    {
        // Each cluster that whole rows overfill is given that much less room, so that its neighbors take the rest in turn.
        Quota narrowed = quota with { Low = [.. quota.Low], High = [.. quota.High] };
        double workAtStart = costs.Work;
        for (int round = 0; round < MostNarrowings && Narrow(narrowed) && narrowed.AddsUp; round++)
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

    /// <summary>Moves and exchanges rows, first toward the limits and then at a lower cost. Returns whether they are kept.</summary>
    public bool Improve(int[] labels)
    {
        double[] loads = quota.LoadsUnder(labels);
        bool changed = true;
        double workAtStart = costs.Work;
        for (int round = 0; round < MostRounds && changed && !costs.IsOverdue(workAtStart); round++)
        {
            changed = false;
            candidates.Find(labels, transport.Prices, new double[costs.K], Depth);
            var sides = candidates
                .Pairs.Select(pair => (pair, Out: candidates.Of(pair.First, pair.Second), Back: candidates.Of(pair.Second, pair.First)))
                .ToArray();
            for (bool again = true; again && !costs.IsOverdue(workAtStart); changed |= again)
            {
                again = false;
                foreach (((int first, int second), Crossing[] outward, Crossing[] back) in sides)
                    again |= Exchange(labels, loads, first, second, outward, back);
            }
        }

        return quota.IsKeptBy(labels);
    }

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

    /// <summary>Breaches count by their squares, so that they spread toward the clusters that have room.</summary>
    [MethodImpl(Hot.Path)]
    private bool Exchange(int[] labels, double[] loads, int first, int second, Crossing[] outward, Crossing[] back)
    {
        double Breaches(double passed) =>
            Math.Pow(quota.Breach(first, loads[first] - passed), 2) + Math.Pow(quota.Breach(second, loads[second] + passed), 2);

        double breaches = Breaches(0);
        (double Change, int Out, int Back, double Passed) best = (breaches > 0 ? double.PositiveInfinity : 0, -1, -1, 0);
        for (int i = -1; i < outward.Length; i++)
        {
            for (int j = -1; j < back.Length && (i < 0 || labels[outward[i].Row] == first); j++)
            {
                if (j >= 0 && labels[back[j].Row] != second)
                    continue;
                double change = (i < 0 ? 0 : Margin(outward[i])) + (j < 0 ? 0 : Margin(back[j]));
                double passed = (i < 0 ? 0 : quota.LoadOf(outward[i].Row)) - (j < 0 ? 0 : quota.LoadOf(back[j].Row));
                if (breaches > 0)
                    change =
                        Breaches(passed) is double left && left < 0.999 * breaches
                            ? Math.Max(0, change + passed * (transport.Prices[second] - transport.Prices[first]))
                                / (breaches - left)
                            : double.PositiveInfinity;
                if (change < best.Change && (breaches > 0 || Breaches(passed) == 0))
                    best = (change, i, j, passed);
            }
        }

        costs.Work += outward.Length * back.Length;
        if (best.Out >= 0)
            labels[outward[best.Out].Row] = second;
        if (best.Back >= 0)
            labels[back[best.Back].Row] = first;
        loads[first] -= best.Passed;
        loads[second] += best.Passed;
        return best.Out >= 0 || best.Back >= 0;
    }

    /// <summary>A little more than it is, so that rounding cannot pass for a gain.</summary>
    private static double Margin(Crossing crossing) => crossing.Other * (1 + 1e-12) - crossing.Own;
}
