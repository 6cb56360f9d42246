using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The sparse graph among the clusters. An edge leads from one to another if a row of the first has an arc to the second. Its
/// margin is the least that a unit of such a row's load costs more in the second.
/// </summary>
internal sealed class ClusterGraph(Arcs arcs, FractionalAssignment flow, int clusters)
{
    private readonly MarginHeaps heaps = new();
    private readonly Edges[] edges = [.. Enumerable.Range(0, clusters).Select(_ => new Edges())];

    /// <summary>Returns the clusters that the edges of one lead to.</summary>
    public ReadOnlySpan<int> TargetsOf(int from) => edges[from].Targets.Span;

    /// <summary>Returns the margins of those edges. One whose rows have all left has an infinite margin.</summary>
    public ReadOnlySpan<double> MarginsOf(int from) => edges[from].Margins.Span;

    /// <summary>Returns the row that gives an edge its margin.</summary>
    public int CheapestRow(int from, int to) => heaps.RowOf(edges[from].Heaps[TargetsOf(from).IndexOf(to)]);

    /// <summary>Makes the edges anew from the arcs, for the rows where they now lie.</summary>
    [MethodImpl(Hot.Path)]
    public void Build()
    {
        heaps.Clear();
        foreach (Edges outward in edges)
            outward.Clear();
        foreach (int row in arcs.Movable)
        {
            foreach (int center in arcs.CentersOf(row))
            {
                if (flow.LoadIn(row, center) > 0)
                    Enter(row, center);
            }
        }
    }

    /// <summary>Moves a row's load, or a part of it, from one cluster to another, and updates the edges of both.</summary>
    [MethodImpl(Hot.Path)]
    public void Move(int row, int from, int to, double load)
    {
        flow.Move(row, from, to, load);
        Enter(row, to);
        Edges outward = edges[from];
        foreach (int center in arcs.CentersOf(row))
        {
            if (center == from)
                continue;

            // A row that has left stays in the heap until it comes to the top.
            int edge = outward.Targets.Span.IndexOf(center);
            ref int heap = ref outward.Heaps[edge];
            while (heap != MarginHeaps.None && flow.LoadIn(heaps.RowOf(heap), from) == 0)
                heap = heaps.Pop(heap);
            outward.Margins[edge] = heaps.MarginOf(heap);
        }
    }

    /// <summary>Offers a row that lies in a cluster to the edges that lead out of it.</summary>
    [MethodImpl(Hot.Path)]
    private void Enter(int row, int label)
    {
        ReadOnlySpan<int> centers = arcs.CentersOf(row);
        ReadOnlySpan<double> costs = arcs.CostsOf(row);
        double own = costs[centers.IndexOf(label)];
        Edges outward = edges[label];
        for (int arc = 0; arc < centers.Length; arc++)
        {
            if (centers[arc] == label)
                continue;
            int edge = outward.FindOrAdd(centers[arc]);
            outward.Heaps[edge] = heaps.Push(outward.Heaps[edge], row, costs[arc] - own);
            outward.Margins[edge] = heaps.MarginOf(outward.Heaps[edge]);
        }
    }

    /// <summary>The edges that lead out of one cluster.</summary>
    private sealed class Edges
    {
        public Buffer<int> Targets { get; } = new();

        public Buffer<double> Margins { get; } = new();

        public Buffer<int> Heaps { get; } = new();

        public void Clear()
        {
            Targets.Clear();
            Margins.Clear();
            Heaps.Clear();
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int FindOrAdd(int target)
        {
            int edge = Targets.Span.IndexOf(target);
            if (edge >= 0)
                return edge;
            Targets.Add(target);
            Margins.Add(double.PositiveInfinity);
            Heaps.Add(MarginHeaps.None);
            return Targets.Count - 1;
        }
    }
}
