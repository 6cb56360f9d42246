using ClusterMcd.Clustering.Search;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>What labeling all rows yields besides the labels.</summary>
internal sealed record LabelCounts(double Cost, long[] Sizes, long Outliers)
{
    public static LabelCounts Of(double cost, ReadOnlySpan<int> labels, int k)
    {
        long[] counts = new long[k + 1];
        foreach (int label in labels)
            counts[label - ClusterModel.Outlier]++;
        return new(cost, counts[1..], counts[0]);
    }
}

/// <summary>Puts the centers in the order that users see, and labels the rows by the model that they get.</summary>
internal static class ResultOrder
{
    private const int MostRounds = 4;

    public static ClusteringResult Build(
        FitContext context,
        ClusteringOptions options,
        double[] given,
        FitOutcome outcome,
        FitMonitor monitor,
        int[] labels,
        Func<ClusterModel, int[], LabelCounts> label
    )
    {
        var centers = new DoubleRows(outcome.Centers, context.Columns);
        (int[] order, int pinned) = GivenFirst(context, options, given, outcome.Centers);

        // A tied row goes to the first center, so sorting can change the sizes. It favors the larger, and so settles at once.
        SortBySize(order, pinned, outcome.Sizes);
        for (int round = 1; ; round++)
        {
            double[]? prices = outcome.Prices is { } found ? Array.ConvertAll(order, each => found[each]) : null;
            var model = new ClusterModel(
                Present(context, options, centers.Select(order, null)),
                options.Objective,
                options.OutlierDistance,
                options.Space,
                prices
            );
            LabelCounts counts = label(model, order);
            long[] sizes = new long[order.Length];
            for (int position = 0; position < order.Length; position++)
                sizes[order[position]] = counts.Sizes[position];
            if (round < MostRounds && SortBySize(order, pinned, sizes))
                continue;
            return new(model, labels, counts.Sizes, monitor.Trace)
            {
                Iterations = monitor.Iterations,
                Outliers = counts.Outliers,
                Cost = counts.Cost,
                Status = outcome.Status,
                Stationarity = outcome.Stationarity,
            };
        }
    }

    /// <summary>The way there and back rounds, so fixed centers that took it are restored.</summary>
    private static RowStore Present(FitContext context, ClusteringOptions options, RowStore centers)
    {
        RowStore shown = context.Objective.Present(centers);
        if (shown == centers)
            return centers;
        double[] values = shown.ToArray();
        (options.FixedCenters ?? []).SelectMany(center => center).ToArray().CopyTo(values, 0);
        return new DoubleRows(values, shown.Columns);
    }

    /// <summary>A search may have swapped centers around, so each initial center is matched with the nearest final one.</summary>
    private static (int[] Order, int Pinned) GivenFirst(
        FitContext context,
        ClusteringOptions options,
        double[] given,
        double[] found
    )
    {
        int[] all = [.. Enumerable.Range(0, options.Clusters)];
        int first = options.FixedCount;
        int count = first + options.OrderedInitialCenters ?? options.GivenCount;
        if (options.Limits is { ByCenter.Count: > 0 })
            return (all, all.Length);
        if (options.CenterConstraints is { Count: > 0 } sets)
            return (all, Math.Max(count, sets.Keys.Max() + 1));
        if (count == first || options.Effort == Effort.Fast)
            return (all, count);

        int[] partners = CenterMatching.Match(
            context,
            given.AsSpan((first * context.Columns)..(count * context.Columns)),
            new(context, found),
            first
        );
        return ([.. all[..first], .. partners, .. all[first..].Except(partners)], count);
    }

    /// <summary>Stable, so that equal sizes cause no further round. Returns whether the order changed.</summary>
    private static bool SortBySize(int[] order, int pinned, long[] sizes)
    {
        double[] keys = new double[order.Length - pinned];
        bool changed = false;
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = (double)i / keys.Length - sizes[order[pinned + i]];
            changed |= i > 0 && keys[i] < keys[i - 1];
        }

        keys.AsSpan().Sort(order.AsSpan(pinned));
        return changed;
    }
}
