using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>Undoes a trial. A cluster is copied when the trial first changes it, and swapped back if the trial fails.</summary>
internal sealed class Journal(TileAssignment assignment)
{
    private readonly Cluster?[] clusters = new Cluster?[assignment.Clusters.Length];
    private readonly RowBag?[] bags = new RowBag?[assignment.Clusters.Length];
    private readonly ClusterState[] states = new ClusterState[assignment.Clusters.Length];
    private readonly ClusterBounds[] bounds = new ClusterBounds[assignment.Clusters.Length];
    private readonly Saved[] saved = new Saved[assignment.Clusters.Length];

    private enum Saved : byte
    {
        Nothing,
        Cluster,
        ClusterAndRows,
    }

    /// <summary>Whether a trial is under way.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>Starts a trial.</summary>
    public void Open()
    {
        assignment.States.CopyTo(states, 0);
        assignment.Bounds.CopyTo(bounds, 0);
        Array.Clear(saved);
        IsOpen = true;
    }

    /// <summary>Ends the trial, and keeps its changes.</summary>
    public void Commit() => IsOpen = false;

    /// <summary>Copies a cluster's center and sums, unless the trial has done so. Call it before they change.</summary>
    public void SaveCluster(int label)
    {
        if (!IsOpen || saved[label] != Saved.Nothing)
            return;
        Cluster copy = clusters[label] ??= assignment.CreateCluster(label);
        copy.CopyFrom(assignment.Clusters[label]);
        saved[label] = Saved.Cluster;
    }

    /// <summary>Copies a cluster with its rows, unless the trial has done so. Call it before rows come or go.</summary>
    public void SaveRows(int label)
    {
        if (!IsOpen || saved[label] == Saved.ClusterAndRows)
            return;
        SaveCluster(label);
        RowBag copy = bags[label] ??= new(assignment.Context.Columns);
        copy.CopyFrom(assignment.Bags[label]);
        saved[label] = Saved.ClusterAndRows;
    }

    /// <summary>Ends the trial, and undoes its changes.</summary>
    public void Rollback()
    {
        for (int label = 0; label < saved.Length; label++)
        {
            if (saved[label] == Saved.Nothing)
                continue;
            (assignment.Clusters[label], clusters[label]) = (clusters[label]!, assignment.Clusters[label]);
            if (saved[label] == Saved.ClusterAndRows)
                (assignment.Bags[label], bags[label]) = (bags[label]!, assignment.Bags[label]);
            if (label < assignment.Centers.Count)
                assignment.Groups.Move(label, assignment.Clusters[label].Center);
        }

        bounds.CopyTo(assignment.Bounds, 0);

        // Steps that were solved before the trial have been overwritten by its own.
        states.CopyTo(assignment.States, 0);
        foreach (ref ClusterState state in assignment.States.AsSpan())
        {
            if (state.Solve == SolveState.Solved)
                state.Solve = SolveState.Unsolved;
        }

        IsOpen = false;
    }
}
