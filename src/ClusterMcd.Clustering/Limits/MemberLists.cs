using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>Each cluster's rows of positive weight. A row changes clusters in constant time.</summary>
internal sealed class MemberLists(RowStore rows, int clusters)
{
    private readonly Buffer<int>[] lists = [.. Enumerable.Range(0, clusters).Select(_ => new Buffer<int>())];

    /// <summary>Each row's position in the list of its cluster.</summary>
    private readonly int[] slots = new int[rows.Count];

    public Members this[int label] => new(rows, lists[label].Span);

    [MethodImpl(Hot.Path)]
    public void Reset(int[] labels)
    {
        Array.ForEach(lists, list => list.Clear());
        for (int row = 0; row < labels.Length; row++)
        {
            if (rows.WeightOf(row) > 0)
                Add(row, labels[row]);
        }
    }

    /// <summary>Moves a row of positive weight. The last row of its old cluster takes its place there.</summary>
    public void Move(int row, int from, int to)
    {
        Buffer<int> list = lists[from];
        int last = list[list.Count - 1];
        list[slots[row]] = last;
        slots[last] = slots[row];
        list.Resize(list.Count - 1);
        Add(row, to);
    }

    private void Add(int row, int label)
    {
        slots[row] = lists[label].Count;
        lists[label].Add(row);
    }
}
