using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Many heaps of rows, each with the least margin on top. They are pairing heaps in one shared array, so a push takes constant
/// time and an empty heap takes no memory. A heap is named by its top node.
/// </summary>
internal sealed class MarginHeaps
{
    /// <summary>The empty heap.</summary>
    public const int None = -1;

    private readonly Buffer<Node> nodes = new();

    /// <summary>The first of the nodes that were popped, which are linked as siblings.</summary>
    private int free = None;

    public int RowOf(int heap) => nodes[heap].Row;

    public double MarginOf(int heap) => heap == None ? double.PositiveInfinity : nodes[heap].Margin;

    public void Clear()
    {
        nodes.Clear();
        free = None;
    }

    /// <summary>Returns the heap with one more row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Push(int heap, int row, double margin)
    {
        int node = free;
        if (node == None)
        {
            node = nodes.Count;
            nodes.Add(default);
        }
        else
        {
            free = nodes[node].Sibling;
        }

        nodes[node] = new() { Margin = margin, Row = row, Child = None, Sibling = None };
        return Meld(heap, node);
    }

    /// <summary>
    /// Returns the heap without its top. The children are melded in pairs, and then the pairs from the last on.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public int Pop(int heap)
    {
        int pairs = None;
        int child = nodes[heap].Child;
        while (child != None)
        {
            int second = nodes[child].Sibling;
            int next = second == None ? None : nodes[second].Sibling;
            int pair = Meld(child, second);
            nodes[pair].Sibling = pairs;
            pairs = pair;
            child = next;
        }

        int top = None;
        while (pairs != None)
        {
            int next = nodes[pairs].Sibling;
            top = Meld(top, pairs);
            pairs = next;
        }

        nodes[heap].Sibling = free;
        free = heap;
        return top;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Meld(int one, int other)
    {
        if (one == None || other == None)
            return one == None ? other : one;
        (int top, int below) = nodes[other].Margin < nodes[one].Margin ? (other, one) : (one, other);
        nodes[below].Sibling = nodes[top].Child;
        nodes[top].Child = below;
        return top;
    }

    private struct Node
    {
        public double Margin;
        public int Row;
        public int Child;
        public int Sibling;
    }
}
