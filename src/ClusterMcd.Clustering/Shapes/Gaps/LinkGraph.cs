using System.Runtime.InteropServices;

namespace ClusterMcd.Clustering.Shapes.Gaps;

/// <summary>The links within and between some sets of rows, which are its nodes.</summary>
internal sealed class LinkGraph
{
    /// <summary>Every border counts as cutting this much more than it does. So a cut of 0 among few rows proves little.</summary>
    public const double AssumedCut = 1;

    public LinkGraph(int nodes)
    {
        Volumes = new double[nodes];
        Edges = new Dictionary<int, double>[nodes];
        for (int node = 0; node < nodes; node++)
            Edges[node] = [];
    }

    /// <summary>For each node, the strength of all links that end at its rows. One within the node counts twice.</summary>
    public double[] Volumes { get; }

    /// <summary>For each node, the strength of its links to each other node.</summary>
    public Dictionary<int, double>[] Edges { get; }

    /// <summary>Shi and Malik's normalized cut: the sum over the nodes of the share of their links that leave them.</summary>
    public double NormalizedCut => Enumerable.Range(0, Volumes.Length).Sum(LeavingShare);

    /// <summary>The share of all links that join two nodes.</summary>
    public double CutShare => Volumes.Sum() is > 0 and double total ? Edges.Sum(edges => edges.Values.Sum()) / total : 0;

    /// <summary>Returns the share of a node's links that leave it, with the <see cref="AssumedCut"/>.</summary>
    public double LeavingShare(int node) => Math.Min(1, (Edges[node].Values.Sum() + AssumedCut) / Volumes[node]);

    public void Add(int one, int other, double strength)
    {
        Volumes[one] += strength;
        Volumes[other] += strength;
        if (one != other)
            Join(one, other, strength);
    }

    /// <summary>Strengthens the edge between two nodes, and leaves their volumes alone.</summary>
    public void Join(int one, int other, double strength)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(Edges[one], other, out _) += strength;
        CollectionsMarshal.GetValueRefOrAddDefault(Edges[other], one, out _) += strength;
    }

    /// <summary>Hands one node's rows to another.</summary>
    public void Merge(int kept, int dropped)
    {
        foreach ((int neighbor, double strength) in Edges[dropped])
        {
            Edges[neighbor].Remove(dropped);
            if (neighbor != kept)
                Join(kept, neighbor, strength);
        }

        Edges[dropped].Clear();
        Volumes[kept] += Volumes[dropped];
        Volumes[dropped] = 0;
    }

    /// <summary>Returns the graph of a run of nodes alone, without the links that leave the run.</summary>
    public LinkGraph Part(int first, int count)
    {
        var part = new LinkGraph(count);
        for (int node = 0; node < count; node++)
        {
            part.Volumes[node] = Volumes[first + node];
            foreach ((int neighbor, double strength) in Edges[first + node])
            {
                if (neighbor >= first && neighbor < first + count)
                    part.Edges[node][neighbor - first] = strength;
                else
                    part.Volumes[node] = Math.Max(0, part.Volumes[node] - strength);
            }
        }

        return part;
    }
}
