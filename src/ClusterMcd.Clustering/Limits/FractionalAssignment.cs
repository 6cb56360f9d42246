using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Where each row's load lies in a transport. Nearly all rows lie whole in one cluster, and under limits on sizes all do.
/// </summary>
internal sealed class FractionalAssignment(Quota quota)
{
    private readonly Dictionary<int, List<(int Label, double Load)>> split = [];
    private readonly Buffer<int>[] members = [.. quota.Low.Select(_ => new Buffer<int>())];
    private int[]? movable;
    private bool isGrouped;

    /// <summary>For a split row, the cluster with the largest part of it.</summary>
    public int[] Labels { get; } = new int[quota.Rows];

    /// <summary>Whether no row is split among clusters.</summary>
    public bool AreWhole => split.Count == 0;

    /// <summary>Starts again from the labels as they now are, with every row whole.</summary>
    /// <param name="some">The rows that may move, if not all.</param>
    public void Restart(int[]? some)
    {
        movable = some;
        split.Clear();
        isGrouped = false;
    }

    /// <summary>Returns the part of a row's load that lies in a cluster.</summary>
    public double LoadIn(int row, int label)
    {
        if (split.Count > 0 && split.TryGetValue(row, out List<(int Label, double Load)>? parts))
            return parts.Find(part => part.Label == label).Load;
        return Labels[row] == label ? quota.LoadOf(row) : 0;
    }

    /// <summary>Returns all movable rows that have a part in a cluster, and some that once had.</summary>
    [MethodImpl(Hot.Path)]
    public Buffer<int> SeenIn(int label)
    {
        if (isGrouped)
            return members[label];
        Array.ForEach(members, list => list.Clear());
        for (int i = 0; i < (movable ?? Labels).Length; i++)
        {
            int row = movable?[i] ?? i;
            members[Labels[row]].Add(row);
        }
        foreach ((int row, List<(int Label, double Load)> parts) in split.OrderBy(each => each.Key))
            parts.ForEach(part => members[part.Label].Add(row));
        isGrouped = true;
        return members[label];
    }

    /// <summary>Moves a row's load, or a part of it, from one cluster to another.</summary>
    public void Move(int row, int from, int to, double load)
    {
        members[to].Add(row);
        if (load == quota.LoadOf(row))
        {
            Labels[row] = to;
            split.Remove(row);
            return;
        }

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
