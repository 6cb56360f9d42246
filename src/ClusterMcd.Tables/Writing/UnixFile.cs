using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace ClusterMcd.Tables.Writing;

/// <summary>What .NET does not tell about a file: its type and its owner.</summary>
internal sealed record UnixFile(bool IsRegular, uint User, uint Group)
{
    private const int FromWorkingFolder = -100;
    private const uint TypeAndOwner = 0x1B;
    private const int TypeBits = 0xF000;
    private const int RegularType = 0x8000;
    private const uint Unchanged = uint.MaxValue;

    /// <summary>Follows links. Null if there is no such file, or the system is not Linux.</summary>
    public static UnixFile? At(string path)
    {
        if (!OperatingSystem.IsLinux())
            return null;
        try
        {
            return statx(FromWorkingFolder, Encoding.UTF8.GetBytes(path + '\0'), 0, TypeAndOwner, out Status status) == 0
                ? new((status.Mode & TypeBits) == RegularType, status.User, status.Group)
                : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    /// <summary>
    /// Only root may give a file away. Others can at most keep its group, and keep the new file for themselves.
    /// </summary>
    public void PassOwnerTo(SafeFileHandle file)
    {
        int descriptor = (int)file.DangerousGetHandle();
        if (fchown(descriptor, User, Group) != 0)
            _ = fchown(descriptor, Unchanged, Group);
    }

    [DllImport("libc")]
    private static extern int statx(int folder, byte[] path, int flags, uint mask, out Status status);

    [DllImport("libc")]
    private static extern int fchown(int file, uint user, uint group);

    /// <summary>Unlike stat's, this layout is the same on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(20)]
        public uint User;

        [FieldOffset(24)]
        public uint Group;

        [FieldOffset(28)]
        public ushort Mode;
    }
}
