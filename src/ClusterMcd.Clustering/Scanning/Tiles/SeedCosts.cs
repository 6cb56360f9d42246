using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>
/// What each row costs under the seeds so far, in single precision. For many seeds the rows lie in compact regions, and a new
/// seed is compared only with the regions in which it could lower a cost.
/// </summary>
internal sealed class SeedCosts
{
    private const int RegionRows = 512;

    private readonly FitContext context;
    private readonly RowStore rows;
    private readonly Region[] regions;

    /// <summary>The middle of each region.</summary>
    private readonly CenterSet middles;

    // For each slot of the tiles, its row, weight and cost. A region starts a new tile, and the slots left over weigh nothing.
    private readonly int[] ids;
    private readonly float[] weights;
    private readonly float[] costs;
    private readonly float[] tiles;
    private readonly float[] tileSums;

    public SeedCosts(FitContext context, RowStore rows, int k)
    {
        this.context = context;
        this.rows = rows;
        int[] order = [.. Enumerable.Range(0, rows.Count)];
        List<Range> parts = k < CenterGroups.FewestCenters
            ? [Range.All]
            : new Bisection(rows, _ => 1).Cut(order, 1 + rows.Count / RegionRows);
        tileSums = new float[parts.Sum(part => Kernel.Tiles(order.AsSpan(part).Length))];
        ids = new int[tileSums.Length * Kernel.TileRows];
        weights = new float[ids.Length];
        costs = new float[ids.Length];
        tiles = new float[ids.Length * rows.Columns];
        regions = new Region[parts.Count];
        middles = CenterSet.Wrap(context, new double[parts.Count * rows.Columns]);

        double heaviest = rows.Weights is null ? 1 : Exact.LargestMagnitude(rows.Weights.AsSpan(0, rows.Count));
        int start = 0;
        for (int index = 0; index < regions.Length; index++)
        {
            var members = new Members(rows, order.AsSpan(parts[index]));
            members.Ids.CopyTo(ids.AsSpan(start));
            context.FloatScaling.Pack(members, tiles.AsSpan(start * rows.Columns));
            for (int i = 0; i < members.Count; i++)
                weights[start + i] = (float)(members.Weight(i) / heaviest);
            regions[index] = new(start, members.Count, regions.Length > 1 ? Enclose(index, members) : double.PositiveInfinity);
            start += regions[index].Slots;
        }
    }

    /// <summary>The rows that one seed is compared with, roughly.</summary>
    public int RowsPerSeed => Math.Min(rows.Count, 8 * regions[0].Count);

    /// <summary>Forgets all seeds. All rows then cost the same, so the first draw goes by weight alone.</summary>
    public void Reset()
    {
        double ceiling = context.ScaledMeasure(context.Ceiling);
        Array.Fill(costs, (float)Math.Min(1e29, context.Objective.CostIsRoot ? Math.Sqrt(ceiling) : ceiling));
        float[] nowhere = new float[rows.Columns];
        Array.Fill(nowhere, float.MaxValue);
        foreach (Region region in regions)
            Lower(region, nowhere);
    }

    /// <summary>Returns the rows' cost with one more seed. Threads may call it at once.</summary>
    [MethodImpl(Hot.Path)]
    public double TotalWith(ReadOnlySpan<double> seed, Workspace space)
    {
        ReadOnlySpan<float> single = Convert(seed, space);
        ReadOnlySpan<double> measures = middles.MeasuresFrom(seed, space.CenterMeasures);
        double total = 0;
        for (int index = 0; index < regions.Length; index++)
            total += measures[index] > regions[index].Cutoff ? regions[index].Total : Potential(regions[index], single, []);
        return total;
    }

    /// <summary>Lowers the costs for one more seed.</summary>
    [MethodImpl(Hot.Path)]
    public void Add(ReadOnlySpan<double> seed, Workspace space)
    {
        ReadOnlySpan<float> single = Convert(seed, space);
        ReadOnlySpan<double> measures = middles.MeasuresFrom(seed, space.CenterMeasures);
        for (int index = 0; index < regions.Length; index++)
        {
            if (!(measures[index] > regions[index].Cutoff))
                Lower(regions[index], single);
        }
    }

    /// <summary>
    /// Draws a row in proportion to its cost. When rounding leaves nothing to draw by, any row will do: the descent relocates a
    /// center that stays empty.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public int Draw(SeededRandom random)
    {
        double total = 0;
        foreach (Region each in regions)
            total += each.Total;
        double rest = random.NextDouble() * total;
        int index = 0;
        for (; index < regions.Length - 1 && rest >= regions[index].Total; index++)
            rest -= regions[index].Total;

        int end = regions[index].Start + regions[index].Count;
        int tile = regions[index].Start / Kernel.TileRows;
        for (; tile < Kernel.Tiles(end) - 1 && rest >= tileSums[tile]; tile++)
            rest -= tileSums[tile];
        for (int slot = tile * Kernel.TileRows; slot < Math.Min(end, (tile + 1) * Kernel.TileRows); slot++)
        {
            rest -= weights[slot] * costs[slot];
            if (rest < 0)
                return ids[slot];
        }

        return random.Next(rows.Count);
    }

    /// <summary>Sets a region's middle to the mean of its rows, and returns the distance to the farthest.</summary>
    private double Enclose(int index, Members members)
    {
        double[] mean = new double[rows.Columns];
        for (int i = 0; i < members.Count; i++)
            Exact.AddOffset(mean, 1.0 / (i + 1), members[i], mean);
        middles.Set(index, mean);
        double farthest = 0;
        for (int i = 0; i < members.Count; i++)
            farthest = double.MaxNative(farthest, middles.Measure(members[i], index));
        return context.Length(farthest);
    }

    private Span<float> Convert(ReadOnlySpan<double> seed, Workspace space)
    {
        Span<float> single = space.Tiles.AsSpan(0, seed.Length);
        context.FloatScaling.Convert(seed, single);
        return single;
    }

    /// <summary>Lowers a region's costs for one more seed, and with them the distance from which a seed can reach it.</summary>
    [MethodImpl(Hot.Path)]
    private void Lower(Region region, ReadOnlySpan<float> seed)
    {
        region.Total = Potential(region, seed, tileSums.AsSpan(region.Start / Kernel.TileRows));
        if (regions.Length == 1)
            return;
        double highest = Floats.LargestMagnitude(costs.AsSpan(region.Start, region.Count));
        double farthest = (context.Objective.CostIsRoot ? highest : context.Length(highest)) / context.FloatScaling.Scale;
        region.Cutoff = context.MeasureOfLength(region.Radius + farthest);
    }

    /// <summary>Returns a region's cost with one more seed. Given the tiles' sums, it also keeps the lowered costs.</summary>
    private double Potential(Region region, ReadOnlySpan<float> seed, Span<float> sums) =>
        context.Kernel.Potential(
            tiles.AsSpan(region.Start * rows.Columns),
            seed,
            context.Objective.CostIsRoot,
            weights.AsSpan(region.Start),
            costs.AsSpan(region.Start, region.Slots),
            sums
        );

    /// <summary>A run of slots, whose rows lie within a radius of its middle.</summary>
    private sealed record Region(int Start, int Count, double Radius)
    {
        public int Slots => Kernel.Tiles(Count) * Kernel.TileRows;

        public double Total { get; set; }

        /// <summary>A seed whose measure from the middle is larger lowers none of the costs.</summary>
        public double Cutoff { get; set; } = double.PositiveInfinity;
    }
}
