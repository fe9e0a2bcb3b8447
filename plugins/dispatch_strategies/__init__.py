"""The built-in strategies and parts. They use only `dispatch.api`, as anyone's would."""
