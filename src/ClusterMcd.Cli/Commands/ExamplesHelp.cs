using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ClusterMcd.Cli.Commands;

/// <summary>A command whose help groups its flags by purpose, and ends with examples.</summary>
internal abstract class ExampledCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public const string FormatTitle = "How the file is written";

    public string[] Examples => examples;

    public List<(string Title, Option[] Flags)> Groups { get; } = [];

    protected void AddGroup(string title, params Option[] flags)
    {
        Groups.Add((title, flags));
        Array.ForEach(flags, Add);
    }
}

internal sealed class ExamplesHelp(HelpAction standard) : SynchronousCommandLineAction
{
    private const int Indent = 32;
    private const int Width = 110;

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExamplesHelp((HelpAction)help.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        Command command = parseResult.CommandResult.Command;
        var own = command as ExampledCommand;
        if (own is null)
            standard.Invoke(parseResult);
        else
            Describe(own);
        Console.WriteLine("Examples:");
        foreach (string example in own?.Examples ?? command.Subcommands.OfType<ExampledCommand>().Select(child => child.Examples[0]))
            Console.WriteLine($"  clustermcd {example}");
        return ExitCode.Success;
    }

    private static void Describe(ExampledCommand command)
    {
        string arguments = string.Join(' ', command.Arguments.Select(argument => argument.Name));
        Console.WriteLine($"{command.Description}\n\nUsage:\n  clustermcd {command.Name} {arguments} [flags]\n");
        foreach (Argument argument in command.Arguments)
            WriteEntry(argument.Name, argument.Description!);
        foreach ((string title, Option[] flags) in command.Groups)
        {
            Console.WriteLine($"\n{title}:");
            foreach (Option flag in flags)
                WriteEntry($"{flag.Name} {flag.HelpName}", flag.Description!);
        }

        Console.WriteLine();
    }

    private static void WriteEntry(string term, string description)
    {
        string line = $"  {term}".PadRight(Indent);
        bool isFull = line.Length > Indent;
        foreach (string word in description.Split(' '))
        {
            if (isFull || line.Length + word.Length >= Width)
            {
                Console.WriteLine(line);
                line = new(' ', Indent);
            }

            isFull = false;
            line += $" {word}";
        }

        Console.WriteLine(line);
    }
}
