namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Where each row's load lies in a transport. Nearly all rows lie whole in one cluster, and under limits on sizes all do.
/// </summary>
internal sealed class FractionalAssignment(Quota quota)
{
    private readonly Dictionary<int, List<(int Label, double Load)>> split = [];

    /// <summary>For a split row, the cluster with the largest part of it.</summary>
    public int[] Labels { get; } = new int[quota.Rows];

    /// <summary>Whether no row is split among clusters.</summary>
    public bool AreWhole => split.Count == 0;

    /// <summary>Starts again from the labels as they now are, with every row whole.</summary>
    public void MakeWhole() => split.Clear();

    /// <summary>Returns the part of a row's load that lies in a cluster.</summary>
    public double LoadIn(int row, int label)
    {
        if (split.Count == 0 || !split.TryGetValue(row, out List<(int Label, double Load)>? parts))
            return Labels[row] == label ? quota.LoadOf(row) : 0;
        foreach ((int where, double load) in parts)
        {
            if (where == label)
                return load;
        }

        return 0;
    }

    /// <summary>Moves a row's load, or a part of it, from one cluster to another.</summary>
    public void Move(int row, int from, int to, double load)
    {
        if (load == quota.LoadOf(row))
        {
            Labels[row] = to;
            split.Remove(row);
            return;
        }

        MovePart(row, from, to, load);
    }

    private void MovePart(int row, int from, int to, double load)
    {
        double left = LoadIn(row, from) - load;
        double arrived = LoadIn(row, to) + load;
        List<(int Label, double Load)> parts = split.GetValueOrDefault(row) ?? [];
        parts.RemoveAll(part => part.Label == from || part.Label == to);
        parts.Add((to, arrived));
        if (left > 0)
            parts.Add((from, left));
        Labels[row] = parts.MaxBy(part => part.Load).Label;
        split[row] = parts;
        if (parts.Count == 1)
            split.Remove(row);
    }
}
