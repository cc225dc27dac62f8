using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Hunch.Tests")]
