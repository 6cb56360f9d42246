using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Storage;

/// <summary>A run of rows with one label, as positions in <see cref="LabelBlocks.Order"/>.</summary>
internal readonly record struct RowBlock(int Label, int Start, int Count);

/// <summary>The rows sorted by label, and cut into blocks for the threads of a pass.</summary>
internal sealed class LabelBlocks(int rows)
{
    /// <summary>The rows, sorted by label.</summary>
    public int[] Order { get; } = new int[rows];

    public List<RowBlock> Blocks { get; } = [];

    /// <summary>Sorts the rows by counting, and cuts those of each label into blocks of about one size.</summary>
    /// <param name="labels">One for each row.</param>
    /// <param name="labelCount">All labels are below this number.</param>
    /// <param name="mostRows">The most rows in a block.</param>
    [MethodImpl(Hot.Path)]
    public void Sort(int[] labels, int labelCount, int mostRows)
    {
        int[] next = new int[labelCount];
        foreach (int label in labels.AsSpan(0, rows))
            next[label]++;
        Blocks.Clear();
        int start = 0;
        for (int label = 0; label < labelCount; label++)
        {
            int left = next[label];
            next[label] = start;
            for (int parts = (left + mostRows - 1) / mostRows; parts > 0; parts--)
            {
                int count = left / parts;
                Blocks.Add(new(label, start, count));
                start += count;
                left -= count;
            }
        }

        for (int row = 0; row < rows; row++)
            Order[next[labels[row]]++] = row;
    }
}
