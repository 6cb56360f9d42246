using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// The rows that were near a border in a pass over all rows. Most steps move only those, so the moments of the others are kept.
/// </summary>
/// <param name="Positions">Where the rows stand in the point's labels.</param>
/// <param name="Ids">The rows.</param>
/// <param name="Labels">Their labels.</param>
/// <param name="Inner">For each cluster, the moments of its other rows.</param>
/// <param name="Point">The point at these labels.</param>
internal sealed record BorderRows(int[] Positions, int[] Ids, int[] Labels, Moments[] Inner, OvalPoint Point)
{
    /// <summary>A row is near a border if its second cheapest oval costs at most this much more.</summary>
    private const float WidestMargin = 2;

    /// <summary>The margin narrows until at most one row in this many is near a border.</summary>
    private const int OneIn = 8;

    /// <summary>Finds the rows near a border, and the point at these labels.</summary>
    /// <param name="assignment">The rows and the objective.</param>
    /// <param name="labels">A label for each row.</param>
    /// <param name="margins">For each row, how much more its second cheapest oval costs.</param>
    public static BorderRows Find(OvalAssignment assignment, int[] labels, float[] margins)
    {
        int k = assignment.Point.Clusters.Length;
        int[] positions = Narrowest(margins);
        int[] ids = Array.ConvertAll(positions, position => assignment.Ids[position]);
        int[] own = Array.ConvertAll(positions, position => labels[position]);

        // The rows near a border get the labels from k on, so one pass gives the moments of both kinds.
        int[] kinds = [.. labels];
        foreach (int position in positions)
            kinds[position] += k;
        OvalObjective objective = assignment.Objective;
        Moments[] moments = assignment.Scanner.MomentsByLabel(
            assignment.Ids,
            kinds,
            [.. Enumerable.Repeat(true, 2 * k)],
            objective.Layout
        )!;
        OvalCluster[] clusters = [.. moments[..k].Zip(moments[k..], Moments.Sum).Select(objective.Solve)];
        return new(positions, ids, own, moments[..k], new(labels, clusters));
    }

    /// <summary>Returns the same rows with other labels. Only the clusters that change are solved again.</summary>
    public BorderRows Relabeled(OvalAssignment assignment, int[] labels)
    {
        int[] all = [.. Point.Labels];
        bool[] hasChanged = new bool[Inner.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] == Labels[i])
                continue;
            all[Positions[i]] = labels[i];
            hasChanged[labels[i]] = true;
            hasChanged[Labels[i]] = true;
        }

        Moments?[] outer = assignment.Scanner.MomentsByLabel(Ids, labels, hasChanged, assignment.Objective.Layout);
        OvalCluster[] clusters = [.. Point.Clusters];
        for (int label = 0; label < clusters.Length; label++)
        {
            if (outer[label] is { } moments)
                clusters[label] = assignment.Objective.Solve(Moments.Sum(Inner[label], moments));
        }

        return new(Positions, Ids, labels, Inner, new(all, clusters));
    }

    [MethodImpl(Hot.Path)]
    private static int[] Narrowest(float[] margins)
    {
        List<int> near = [];
        for (int position = 0; position < margins.Length; position++)
        {
            if (margins[position] < WidestMargin)
                near.Add(position);
        }

        for (float widest = WidestMargin / 2; near.Count > margins.Length / OneIn; widest /= 2)
            near.RemoveAll(position => margins[position] >= widest);
        return [.. near];
    }
}
