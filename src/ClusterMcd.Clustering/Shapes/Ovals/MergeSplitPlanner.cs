using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// Proposes that two ovals merge, and that the one which is freed takes a part of some cluster. Cheap merges and splits that gain
/// much are drawn most often.
/// </summary>
internal sealed class MergeSplitPlanner(OvalAssignment assignment) : RelocationPlanner
{
    /// <summary>A descent from a jump goes on while this many steps like the last would bring it below the incumbent.</summary>
    private const int StepsOfHope = 30;

    private Merge[]? merges;

    /// <summary>The clusters, those first whose best split so far gains most.</summary>
    private int[] bySplitGain = [];

    /// <summary>For each cluster, the positions of its rows.</summary>
    private int[][] members = [];

    private OvalObjective Objective => assignment.Objective;

    private StandardRows Rows => assignment.Scanner.Rows;

    public override void Propose(Proposal jump, SeededRandom random)
    {
        merges ??= Survey(random);
        (int kept, int freed, _) = merges[random.NextLogUniform(merges.Length) - 1];
        int split = bySplitGain[random.NextLogUniform(bySplitGain.Length) - 1];
        int[] divided = split == kept || split == freed ? [.. members[kept], .. members[freed]] : members[split];
        if (divided.Length < 2)
            return;
        foreach (int position in members[freed])
            jump.RowMoves.Add(new(position, kept));
        foreach (int position in Split(divided, random).Part)
            jump.RowMoves.Add(new(position, freed));
    }

    public override bool IsPromising(int steps, double value, double lastGain, double incumbent) =>
        steps < 4 || value - StepsOfHope * lastGain < incumbent;

    public override void Learn(bool isKept, double gainedShare)
    {
        if (isKept)
            merges = null;
    }

    /// <summary>Ranks the splits, and returns the ranked merges.</summary>
    private Merge[] Survey(SeededRandom random)
    {
        OvalPoint point = assignment.Point;
        List<int>[] lists = Array.ConvertAll(point.Clusters, _ => new List<int>());
        for (int position = 0; position < point.Labels.Length; position++)
            lists[point.Labels[position]].Add(position);
        members = Array.ConvertAll(lists, list => list.ToArray());

        double Rise(int label) =>
            members[label].Length < 2 ? double.PositiveInfinity : Split(members[label], random).Cost - point.Clusters[label].Cost;
        bySplitGain = [.. Enumerable.Range(0, members.Length)];
        Array.Sort(Array.ConvertAll(bySplitGain, label => Math.Min(Rise(label), Rise(label))), bySplitGain);
        return OvalMerging.Ranked(assignment);
    }

    /// <summary>Divides some rows at random, and returns one part and the cost of both.</summary>
    private (int[] Part, double Cost) Split(int[] positions, SeededRandom random)
    {
        int[] ids = Array.ConvertAll(positions, position => assignment.Ids[position]);
        double[] block = assignment.Scanner.BlockOf(0);
        int[] sorted = [.. positions];
        double[] keys = Keys(ids, random);
        Array.Sort([.. keys], sorted);
        Array.Sort(keys, ids);

        int size = Math.Clamp((int)((0.1 + 0.8 * random.NextDouble()) * ids.Length), 1, ids.Length - 1);
        double[] factor = new double[Objective.Layout.Length];
        double CostOf(ReadOnlySpan<int> part) => Objective.Cost(Moments.Of(Rows, Objective.Layout, part, block), factor);
        assignment.Scanner.Work += OvalScanner.WorkOf(ids.Length, 20, Objective.Layout);
        return (sorted[..size], CostOf(ids.AsSpan(0, size)) + CostOf(ids.AsSpan(size)));
    }

    /// <summary>
    /// Returns a number for each row, by which a split orders them: its distance from one row, or its place along the line
    /// between two. The first can cut out a dense core, and the second cuts off a side.
    /// </summary>
    private double[] Keys(int[] ids, SeededRandom random)
    {
        double[] one = new double[Rows.Columns];
        double[] other = new double[Rows.Columns];
        double[] row = new double[Rows.Columns];
        Rows.CopyRow(ids[random.Next(ids.Length)], one);
        Rows.CopyRow(ids[random.Next(ids.Length)], other);
        double pull = random.Next(3) == 0 ? 0 : 1;
        double[] keys = new double[ids.Length];
        for (int i = 0; i < ids.Length; i++)
        {
            Rows.CopyRow(ids[i], row);
            keys[i] = Exact.SquaredDistance(row, one) - pull * Exact.SquaredDistance(row, other);
        }

        return keys;
    }
}
